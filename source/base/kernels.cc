#include "base/kernels.h"

#include <algorithm>
#include <cmath>
#include <vector>

// Highway compiles this file once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "base/kernels.cc"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// This needs the two above.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace HctVem::Kernels::HWY_NAMESPACE
{
  namespace hn = hwy::HWY_NAMESPACE;
  using Index  = std::ptrdiff_t;
  using Tag    = hn::CappedTag<double, n_lanes>;

  HWY_INLINE auto
  load(const double *entries, const Index i)
  {
    return hn::LoadU(Tag(), entries + i * n_lanes);
  }

  HWY_INLINE void
  store(const hn::Vec<Tag> value, double *entries, const Index i)
  {
    hn::StoreU(value, Tag(), entries + i * n_lanes);
  }

  // Both products keep four sums under way, to hide the latency of each.
  void
  apply(const double *table,
        const Index   rows,
        const Index   columns,
        const Index   step,
        const double *in,
        double       *out)
  {
    const Tag tag;
    for (std::size_t lane = 0; lane < n_lanes; lane += hn::Lanes(tag))
      {
        Index i = 0;
        for (; i + 4 <= rows; i += 4)
          {
            const double *row = table + i * step;
            auto          s0 = hn::Zero(tag), s1 = s0, s2 = s0, s3 = s0;
            for (Index j = 0; j < columns; ++j)
              {
                const auto x = load(in + lane, j);
                s0           = hn::MulAdd(hn::Set(tag, row[j]), x, s0);
                s1           = hn::MulAdd(hn::Set(tag, row[j + step]), x, s1);
                s2 = hn::MulAdd(hn::Set(tag, row[j + 2 * step]), x, s2);
                s3 = hn::MulAdd(hn::Set(tag, row[j + 3 * step]), x, s3);
              }
            store(s0, out + lane, i);
            store(s1, out + lane, i + 1);
            store(s2, out + lane, i + 2);
            store(s3, out + lane, i + 3);
          }
        for (; i < rows; ++i)
          {
            auto sum = hn::Zero(tag);
            for (Index j = 0; j < columns; ++j)
              sum = hn::MulAdd(
                hn::Set(tag, table[i * step + j]), load(in + lane, j), sum);
            store(sum, out + lane, i);
          }
      }
  }

  void
  add_product(const LaneMatrix &a,
              const LaneMatrix &b,
              const bool        lower,
              double           *out)
  {
    const Index depth = a.columns, a_step = a.column_step,
                b_step = b.column_step, b_row = b.row_step;
    for (std::size_t lane = 0; lane < n_lanes; lane += hn::Lanes(Tag()))
      for (Index i = 0; i < a.rows; ++i)
        {
          const Index   n     = lower ? i + 1 : b.rows;
          const double *left  = a.data + i * a.row_step * n_lanes + lane;
          const double *right = b.data + lane;
          double *row = out + (lower ? packed(i) : i * n) * n_lanes + lane;

          Index j = 0;
          for (; j + 4 <= n; j += 4)
            {
              auto s0 = load(row, j), s1 = load(row, j + 1),
                   s2 = load(row, j + 2), s3 = load(row, j + 3);
              for (Index l = 0; l < depth; ++l)
                {
                  const auto  x  = load(left, l * a_step);
                  const Index at = j * b_row + l * b_step;
                  s0             = hn::MulAdd(x, load(right, at), s0);
                  s1             = hn::MulAdd(x, load(right, at + b_row), s1);
                  s2 = hn::MulAdd(x, load(right, at + 2 * b_row), s2);
                  s3 = hn::MulAdd(x, load(right, at + 3 * b_row), s3);
                }
              store(s0, row, j);
              store(s1, row, j + 1);
              store(s2, row, j + 2);
              store(s3, row, j + 3);
            }
          for (; j < n; ++j)
            {
              auto sum = load(row, j);
              for (Index l = 0; l < depth; ++l)
                sum = hn::MulAdd(load(left, l * a_step),
                                 load(right, j * b_row + l * b_step),
                                 sum);
              store(sum, row, j);
            }
        }
  }

  /// row[j] -= factor * other[j] for j in [begin, end).
  HWY_INLINE void
  subtract(double            *row,
           const hn::Vec<Tag> factor,
           const double      *other,
           const Index        begin,
           const Index        end)
  {
    for (Index j = begin; j < end; ++j)
      store(hn::NegMulAdd(factor, load(other, j), load(row, j)), row, j);
  }

  void
  condense(double *matrix, const Index size, const Index n, double *column)
  {
    for (std::size_t lane = 0; lane < n_lanes; lane += hn::Lanes(Tag()))
      {
        double *a = matrix + lane;

        // The first n columns of L D L^T.
        for (Index p = 0; p < n; ++p)
          {
            const auto inverse =
              hn::Div(hn::Set(Tag(), 1.), load(a, packed(p, p)));
            for (Index i = p + 1; i < size; ++i)
              {
                double *row = a + packed(i) * n_lanes;
                store(load(row, p), column, i);
                // The matrix of a cell with many pieces is sparse.
                if (hn::AllTrue(Tag(), hn::Eq(load(row, p), hn::Zero(Tag()))))
                  continue;
                const auto factor = hn::Mul(load(row, p), inverse);
                store(factor, row, p);
                subtract(row, factor, column, p + 1, i + 1);
              }
          }

        // B L^-T D^-1 becomes B A^-1.
        for (Index p = n - 1; p > 0; --p)
          for (Index i = n; i < size; ++i)
            subtract(a + packed(i) * n_lanes,
                     load(a, packed(i, p)),
                     a + packed(p) * n_lanes,
                     0,
                     p);
      }
  }

  void
  sine_or_cosine(const bool    is_sine,
                 const double *in,
                 const Index   n,
                 double       *out)
  {
    // Highway's functions hold up to here. The C library takes the rest.
    constexpr double range = 39000;
    const Tag        tag;
    for (std::size_t i = 0; i < std::size_t(n) * n_lanes; i += hn::Lanes(tag))
      {
        const auto x        = hn::LoadU(tag, in + i);
        const auto in_range = hn::Le(hn::Abs(x), hn::Set(tag, range));
        const auto safe     = hn::IfThenElseZero(in_range, x);
        hn::StoreU(
          is_sine ? hn::Sin(tag, safe) : hn::Cos(tag, safe), tag, out + i);
        if (!hn::AllTrue(tag, in_range))
          for (std::size_t j = i; j < i + hn::Lanes(tag); ++j)
            if (!(std::abs(in[j]) <= range))
              out[j] = is_sine ? std::sin(in[j]) : std::cos(in[j]);
      }
  }
} // namespace HctVem::Kernels::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace HctVem::Kernels
{
  HWY_EXPORT(apply);
  HWY_EXPORT(add_product);
  HWY_EXPORT(condense);
  HWY_EXPORT(sine_or_cosine);

  void
  apply(const double        *table,
        const std::ptrdiff_t rows,
        const std::ptrdiff_t columns,
        const std::ptrdiff_t row_step,
        const double        *in,
        double              *out)
  {
    HWY_DYNAMIC_DISPATCH(apply)(table, rows, columns, row_step, in, out);
  }

  void
  add_product(const LaneMatrix &a,
              const LaneMatrix &b,
              const bool        lower,
              double           *out)
  {
    // In slices that stay in the first cache.
    constexpr std::ptrdiff_t width = 24;
    const auto slice = [&](LaneMatrix matrix, const std::ptrdiff_t first) {
      matrix.data += first * matrix.column_step * n_lanes;
      matrix.columns = std::min(matrix.columns - first, width);
      return matrix;
    };
    const auto kernel = HWY_DYNAMIC_DISPATCH(add_product);
    for (std::ptrdiff_t first = 0; first < a.columns; first += width)
      kernel(slice(a, first), slice(b, first), lower, out);
  }

  void
  condense(double *matrix, const std::ptrdiff_t size, const std::ptrdiff_t n)
  {
    struct alignas(64) Entry
    {
      double lanes[n_lanes];
    };
    thread_local std::vector<Entry> column;
    if (column.size() <= static_cast<std::size_t>(size))
      column.resize(size + 1);
    HWY_DYNAMIC_DISPATCH(condense)(matrix, size, n, column[0].lanes);
  }

  void
  sine(const double *in, const std::ptrdiff_t n, double *out)
  {
    HWY_DYNAMIC_DISPATCH(sine_or_cosine)(true, in, n, out);
  }

  void
  cosine(const double *in, const std::ptrdiff_t n, double *out)
  {
    HWY_DYNAMIC_DISPATCH(sine_or_cosine)(false, in, n, out);
  }
} // namespace HctVem::Kernels
#endif
