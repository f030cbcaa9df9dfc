#include "base/kernels.h"

#include <algorithm>
#include <array>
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

  // The products keep many sums under way, to hide the latency of each. Where
  // an entry takes several vectors, apply() works on two of them at once.
  void
  apply(const double *table,
        const Index   rows,
        const Index   columns,
        const Index   step,
        const double *in,
        double       *out)
  {
    const Tag         tag;
    const std::size_t width  = hn::Lanes(tag),
                      second = width < n_lanes ? width : 0;
    for (std::size_t lane = 0; lane < n_lanes; lane += 2 * width)
      {
        const double *in_s = in + lane, *in_t = in_s + second;
        double       *out_s = out + lane, *out_t = out_s + second;
        Index         i = 0;
        for (; i + 4 <= rows; i += 4)
          {
            const double *row = table + i * step;
            auto s0 = hn::Zero(tag), s1 = s0, s2 = s0, s3 = s0, t0 = s0,
                 t1 = s0, t2 = s0, t3 = s0;
            for (Index j = 0; j < columns; ++j)
              {
                const auto x = load(in_s, j), y = load(in_t, j);
                const auto a0 = hn::Set(tag, row[j]),
                           a1 = hn::Set(tag, row[j + step]),
                           a2 = hn::Set(tag, row[j + 2 * step]),
                           a3 = hn::Set(tag, row[j + 3 * step]);
                s0            = hn::MulAdd(a0, x, s0);
                t0            = hn::MulAdd(a0, y, t0);
                s1            = hn::MulAdd(a1, x, s1);
                t1            = hn::MulAdd(a1, y, t1);
                s2            = hn::MulAdd(a2, x, s2);
                t2            = hn::MulAdd(a2, y, t2);
                s3            = hn::MulAdd(a3, x, s3);
                t3            = hn::MulAdd(a3, y, t3);
              }
            store(s0, out_s, i);
            store(t0, out_t, i);
            store(s1, out_s, i + 1);
            store(t1, out_t, i + 1);
            store(s2, out_s, i + 2);
            store(t2, out_t, i + 2);
            store(s3, out_s, i + 3);
            store(t3, out_t, i + 3);
          }
        for (; i < rows; ++i)
          {
            auto s = hn::Zero(tag), t = s;
            for (Index j = 0; j < columns; ++j)
              {
                const auto a = hn::Set(tag, table[i * step + j]);
                s            = hn::MulAdd(a, load(in_s, j), s);
                t            = hn::MulAdd(a, load(in_t, j), t);
              }
            store(s, out_s, i);
            store(t, out_t, i);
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

  /// So many pivots are eliminated in one pass over the matrix.
  constexpr Index panel = 4;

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

  /// The same for @p n <= panel factors, each with another row.
  HWY_INLINE void
  subtract_panel(double                                  *row,
                 const double                            *factors,
                 const std::array<const double *, panel> &others,
                 const Index                              n,
                 const Index                              begin,
                 const Index                              end)
  {
    if (n < panel)
      {
        for (Index q = 0; q < n; ++q)
          subtract(row, load(factors, q), others[q], begin, end);
        return;
      }
    const auto f0 = load(factors, 0), f1 = load(factors, 1),
               f2 = load(factors, 2), f3 = load(factors, 3);

    // The matrix of a cell with many pieces is sparse.
    if (hn::AllTrue(Tag(),
                    hn::Eq(hn::Abs(hn::Or(hn::Or(f0, f1), hn::Or(f2, f3))),
                           hn::Zero(Tag()))))
      return;
    const auto [o0, o1, o2, o3] = others;
    for (Index j = begin; j < end; ++j)
      {
        auto entry = hn::NegMulAdd(f0, load(o0, j), load(row, j));
        entry      = hn::NegMulAdd(f1, load(o1, j), entry);
        entry      = hn::NegMulAdd(f2, load(o2, j), entry);
        store(hn::NegMulAdd(f3, load(o3, j), entry), row, j);
      }
  }

  /// The first @p n columns of L D L^T, and the Schur complement. @p scratch
  /// holds the panel's columns of L D.
  HWY_INLINE void
  eliminate(double *a, const Index size, const Index n, double *scratch)
  {
    const Index step = size * n_lanes;
    for (Index first = 0; first < n; first += panel)
      {
        const Index end = std::min(first + panel, n);
        for (Index p = first; p < end; ++p)
          {
            double    *column = scratch + (p - first) * step;
            const auto inverse =
              hn::Div(hn::Set(Tag(), 1.), load(a, packed(p, p)));
            for (Index i = p + 1; i < size; ++i)
              {
                double *row = a + packed(i) * n_lanes;
                store(load(row, p), column, i);
                const auto factor = hn::Mul(load(row, p), inverse);
                store(factor, row, p);
                subtract(row, factor, column, p + 1, std::min(i + 1, end));
              }
          }
        for (Index i = end; i < size; ++i)
          subtract_panel(
            a + packed(i) * n_lanes,
            a + packed(i, first) * n_lanes,
            {{scratch, scratch + step, scratch + 2 * step, scratch + 3 * step}},
            end - first,
            end,
            i + 1);
      }
  }

  /// Multiply the first @p n columns of the later rows by L^-1.
  HWY_INLINE void
  substitute(double *a, const Index size, const Index n)
  {
    const auto row = [&](const Index i) { return a + packed(i) * n_lanes; };
    for (Index end = n; end > 1; end -= panel)
      {
        const Index first = std::max<Index>(end - panel, 0);
        for (Index i = n; i < size; ++i)
          {
            for (Index p = end - 1; p > first; --p)
              subtract(row(i), load(row(i), p), row(p), first, p);
            if (first > 0)
              subtract_panel(
                row(i),
                row(i) + first * n_lanes,
                {{row(first), row(first + 1), row(first + 2), row(first + 3)}},
                panel,
                0,
                first);
          }
      }
  }

  void
  condense(double *matrix, const Index size, const Index n, double *scratch)
  {
    for (std::size_t lane = 0; lane < n_lanes; lane += hn::Lanes(Tag()))
      {
        eliminate(matrix + lane, size, n, scratch);
        substitute(matrix + lane, size, n);
      }
  }

  void
  evaluate(const Elementary function,
           const double    *in,
           const Index      n,
           double          *out)
  {
    // Highway's functions hold up to here. The C library takes the rest.
    const double range = function == Elementary::exponential ? 700 : 39000;
    const Tag    tag;
    for (std::size_t i = 0; i < std::size_t(n) * n_lanes; i += hn::Lanes(tag))
      {
        const auto x        = hn::LoadU(tag, in + i);
        const auto in_range = hn::Le(hn::Abs(x), hn::Set(tag, range));
        const auto safe     = hn::IfThenElseZero(in_range, x);
        hn::StoreU(function == Elementary::sine   ? hn::Sin(tag, safe) :
                   function == Elementary::cosine ? hn::Cos(tag, safe) :
                                                    hn::Exp(tag, safe),
                   tag,
                   out + i);
        if (!hn::AllTrue(tag, in_range))
          for (std::size_t j = i; j < i + hn::Lanes(tag); ++j)
            if (!(std::abs(in[j]) <= range))
              out[j] = function == Elementary::sine   ? std::sin(in[j]) :
                       function == Elementary::cosine ? std::cos(in[j]) :
                                                        std::exp(in[j]);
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
  HWY_EXPORT(evaluate);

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
    thread_local std::vector<Entry> scratch;
    scratch.resize(
      std::max<std::size_t>(scratch.size(), HWY_NAMESPACE::panel * size + 1));
    HWY_DYNAMIC_DISPATCH(condense)(matrix, size, n, scratch[0].lanes);
  }

  void
  evaluate(const Elementary     function,
           const double        *in,
           const std::ptrdiff_t n,
           double              *out)
  {
    HWY_DYNAMIC_DISPATCH(evaluate)(function, in, n, out);
  }
} // namespace HctVem::Kernels
#endif
