#include "space/local_space.h"

#include <Eigen/QR>

#include "space/cell_polynomials.h"

namespace HctVem
{
  namespace
  {
    /// Those about the reference triangle's centre, [monomial][point].
    Batch
    monomials(const VectorBatch &points, const Index degree)
    {
      const Index n      = points[0].rows();
      Batch       values = Batch::Ones(n_polynomials(degree) * n, n_lanes);
      for (Index d = 1; d <= degree; ++d)
        for (Index j = 0; j <= d; ++j)
          values.middleRows(packed(d, j) * n, n) =
            (points[j < d ? 0 : 1] - 1. / 3) *
            values.middleRows(packed(d - 1, std::min(j, d - 1)) * n, n);
      return values;
    }
  } // namespace

  PieceBasis::PieceBasis(const Unknowns &unknowns)
    : unknowns(unknowns)
    , size(n_polynomials(unknowns.degree()))
    , n_bubbles(size - unknowns.n_boundary())
  {
    // The bubbles are an orthonormal basis of the kernel of the traces, and the
    // other functions are orthogonal to them.
    const Matrix traces =
      orthonormal_values(unknowns.degree(), unknowns.boundary_points());
    const Matrix q = traces.transpose().householderQr().householderQ();
    Matrix       functionals(size, size);
    functionals << q.rightCols(n_bubbles).transpose(), traces;
    coefficients =
      functionals.householderQr().solve(Matrix::Identity(size, size));
    transposed = coefficients.transpose();

    stiffness.resize(packed(size), 3);
    const auto matrices = PiecewiseBasis::polynomials(unknowns.degree())
                            .combined(coefficients)
                            .reference_matrices();
    for (Index c = 0; c < 3; ++c)
      stiffness.col(c) = lower_entries(matrices[c]);
  }

  const PieceBasis::Quadrature &
  PieceBasis::quadrature() const
  {
    std::call_once(has_quadrature, [&] {
      const unsigned int   k    = unknowns.degree();
      const Rule           rule = triangle_rule(2 * k + 9);
      const PiecewiseBasis functions =
        PiecewiseBasis::polynomials(k).combined(coefficients);
      const Matrix by_x = functions.derivative(0).values(rule.points),
                   by_y = functions.derivative(1).values(rule.points);
      const Index n = rule.weights.size(), m = unknowns.n_interior();
      tables.points = barycentric(rule.points);
      tables.values =
        functions.values(rule.points).transpose() * rule.weights.asDiagonal();
      tables.stiffness.resize(packed(size), 3 * n);
      for (Index i = 0; i < size; ++i)
        for (Index j = 0; j <= i; ++j)
          {
            const auto product = [&](const Matrix &a, const Matrix &b) {
              return a.col(i)
                .cwiseProduct(b.col(j))
                .cwiseProduct(rule.weights)
                .transpose();
            };
            tables.stiffness.row(packed(i, j)) << product(by_x, by_x),
              product(by_x, by_y) + product(by_y, by_x), product(by_y, by_y);
          }

      if (m > 0)
        {
          const Eigen::VectorXd values =
            monomials({{tables.points.col(1).replicate(1, n_lanes),
                        tables.points.col(2).replicate(1, n_lanes)}},
                      k - 2)
              .col(0);
          tables.to_monomials =
            Matrix(Matrix::Map(values.data(), m, n).transpose())
              .householderQr()
              .solve(orthonormal_values(k - 2, rule.points));
        }
    });
    return tables;
  }

  LocalSpace::LocalSpace(const PieceBasis &basis, const Pieces &pieces)
    : basis(basis)
    , pieces(pieces)
    , size(basis.unknowns.size(pieces.split.n_corners))
    , n_inner(static_cast<Index>(pieces.split.inner_edges.size()) *
                (basis.unknowns.degree() - 1) +
              (pieces.split.has_centroid() ? 1 : 0))
    , n_kept(basis.unknowns.size())
    , system(Batch::Zero(packed(n_inner + size), n_lanes))
  {
    number_nodes();
    if (basis.unknowns.degree() > 1)
      polynomials = cell_polynomials(pieces, basis.unknowns.degree() - 2);
    if (pieces.are_curved())
      {
        const Matrix &points = basis.quadrature().points;
        const Batch   one = Batch::Ones(pieces.size() * points.rows(), n_lanes);
        curved_metric     = pieces.pull_back({{one, 0 * one, one}}, points);
      }
    for (Index piece = 0; piece < pieces.size(); ++piece)
      add_piece(piece);
    inner_coupling = condense(system, n_inner + size, n_inner);
  }

  void
  LocalSpace::number_nodes()
  {
    const Split       &split    = pieces.split;
    const Unknowns    &unknowns = basis.unknowns;
    const unsigned int k = unknowns.degree(), n = split.n_corners;
    const Index        n_interior = unknowns.n_interior();

    rows.resize(pieces.size() * n_kept);
    const auto row = [&](const Split::PieceSide where,
                         const unsigned int     node) -> Index & {
      return rows[where.piece * n_kept + unknowns.on_side(where.side, node) -
                  n_interior];
    };

    for (unsigned int piece = 0; piece < split.pieces.size(); ++piece)
      {
        for (unsigned int c = 0; c < 3; ++c)
          {
            const unsigned int point = split.pieces[piece][c];
            row({piece, c}, 0) =
              n_inner + (point < n ? unknowns.on_side(point, 0, n) : -1);
          }
        for (Index j = 0; j < n_interior; ++j)
          rows[(piece + 1) * n_kept - n_interior + j] = n_inner + j;
      }

    Index inner = 0;
    for (const auto &[one, other] : split.inner_edges)
      for (unsigned int node = 1; node < k; ++node)
        row(one, node) = row(other, k - node) = inner++;
    for (unsigned int s = 0; s < n; ++s)
      for (unsigned int node = 1; node < k; ++node)
        row(split.outer_sides[s], node) =
          n_inner + unknowns.on_side(s, node, n);
  }

  Batch
  LocalSpace::straight_products(const Index piece, const Batch &p) const
  {
    const Index n = basis.size, m = basis.unknowns.n_interior();
    const Batch metric = pieces[piece].metric();
    Batch       local(packed(n + m), n_lanes);
    Kernels::apply(
      basis.stiffness.data(), packed(n), 3, 3, metric.data(), local.data());
    for (Index j = 0; j < m; ++j)
      Kernels::apply(basis.transposed.data(),
                     n,
                     m,
                     n,
                     p.row(j * m).data(),
                     local.row(packed(n + j)).data());
    return local;
  }

  Batch
  LocalSpace::curved_products(const Index piece, const Batch &p) const
  {
    const PieceBasis::Quadrature &rule = basis.quadrature();
    const Index n = basis.size, m = basis.unknowns.n_interior(),
                n_points = rule.points.rows();
    Batch local(packed(n + m), n_lanes), metric(3 * n_points, n_lanes);
    for (Index c = 0; c < 3; ++c)
      metric.middleRows(c * n_points, n_points) =
        curved_metric[c].middleRows(piece * n_points, n_points);
    local.topRows(packed(n)) = apply(rule.stiffness, metric);
    if (m == 0)
      return local;

    // p is a polynomial in the coordinates of the straight piece.
    const Pieces::Images images = pieces.bend(rule.points, piece, 1);
    const Batch powers = monomials(images.point, basis.unknowns.degree() - 2),
                coefficients = apply_to_blocks(rule.to_monomials, p),
                values       = product(as_matrix(coefficients, m, m),
                                 as_matrix(powers, m, n_points).transposed()),
                determinant  = images.determinant();
    for (Index j = 0; j < m; ++j)
      local.middleRows(packed(n + j), n) = apply(
        rule.values, values.middleRows(j * n_points, n_points) * determinant);
    return local;
  }

  void
  LocalSpace::add_piece(const Index piece)
  {
    const Index  n = basis.size, m = basis.unknowns.n_interior();
    const double k      = basis.unknowns.degree();
    const Lanes  weight = -k * k * pieces[piece].area / pieces.area();
    Batch        p(m * m, n_lanes);
    for (Index j = 0; j < m; ++j)
      p.middleRows(j * m, m) =
        polynomials.middleRows((j * pieces.size() + piece) * m, m).rowwise() *
        weight;

    Batch local = pieces.are_curved() ? curved_products(piece, p) :
                                        straight_products(piece, p);
    for (Index j = 0; j < m; ++j)
      local.middleRows(packed(n + j, n), j + 1) = 0;
    bubble_couplings.push_back(condense(local, n + m, basis.n_bubbles));

    const Index *row = &rows[piece * n_kept];
    for (Index i = 0; i < n_kept; ++i)
      for (Index j = 0; j <= i; ++j)
        system.row(
          packed(std::max(row[i], row[j]), std::min(row[i], row[j]))) +=
          local.row(packed(basis.n_bubbles + i, basis.n_bubbles + j));
  }

  void
  LocalSpace::laplace_matrix(Batch &matrix) const
  {
    // The elimination has left minus the energies in the corner of p.
    const Index m = basis.unknowns.n_interior();
    for (Index i = 0; i < size; ++i)
      {
        auto row = matrix.middleRows(packed(i), i + 1);
        row      = system.middleRows(packed(n_inner + i, n_inner), i + 1);
        if (i < m)
          row = -row;
        else
          row.topRows(m) = 0;
      }
  }

  Batch
  LocalSpace::expand(const Batch &values) const
  {
    Batch all(n_inner + size, n_lanes);
    all.topRows(n_inner) =
      -product(as_matrix(values, 1, size),
               as_matrix(inner_coupling, size, n_inner).transposed());
    all.bottomRows(size) = values;

    const Index n = basis.size, n_bubbles = basis.n_bubbles;
    Batch       local(pieces.size() * n, n_lanes), kept(n_kept, n_lanes);
    for (Index piece = 0; piece < pieces.size(); ++piece)
      {
        for (Index i = 0; i < n_kept; ++i)
          kept.row(i) = all.row(rows[piece * n_kept + i]);
        local.middleRows(piece * n, n_bubbles) = -product(
          as_matrix(kept, 1, n_kept),
          as_matrix(bubble_couplings[piece], n_kept, n_bubbles).transposed());
        local.middleRows(piece * n + n_bubbles, n - n_bubbles) =
          kept.topRows(n - n_bubbles);
      }
    return apply_to_blocks(basis.coefficients, local);
  }

  Batch
  LocalSpace::contract(const Batch &functional) const
  {
    const Index n = basis.size, n_bubbles = basis.n_bubbles;
    Batch       all = Batch::Zero(n_inner + size, n_lanes);
    for (Index piece = 0; piece < pieces.size(); ++piece)
      {
        const Batch local =
          apply(basis.transposed, functional.middleRows(piece * n, n));
        Batch kept =
          -product(as_matrix(local, 1, n_bubbles),
                   as_matrix(bubble_couplings[piece], n_kept, n_bubbles));
        kept.topRows(n - n_bubbles) += local.bottomRows(n - n_bubbles);
        for (Index i = 0; i < n_kept; ++i)
          all.row(rows[piece * n_kept + i]) += kept.row(i);
      }
    return all.bottomRows(size) -
           product(as_matrix(all, 1, n_inner),
                   as_matrix(inner_coupling, size, n_inner));
  }

  Batch
  LocalSpace::shape_functions(const Index piece) const
  {
    // What the piece keeps of each shape function, [function][kept].
    Batch kept = Batch::Zero(size * n_kept, n_lanes);
    for (Index i = 0; i < n_kept; ++i)
      if (const Index row = rows[piece * n_kept + i]; row >= n_inner)
        kept.row((row - n_inner) * n_kept + i) = 1;
      else
        for (Index f = 0; f < size; ++f)
          kept.row(f * n_kept + i) = -inner_coupling.row(f * n_inner + row);

    const Index n = basis.size, n_bubbles = basis.n_bubbles;
    const Batch bubbles = product(
      as_matrix(kept, size, n_kept),
      as_matrix(bubble_couplings[piece], n_kept, n_bubbles).transposed());
    Batch local(size * n, n_lanes);
    for (Index f = 0; f < size; ++f)
      {
        local.middleRows(f * n, n_bubbles) =
          -bubbles.middleRows(f * n_bubbles, n_bubbles);
        local.middleRows(f * n + n_bubbles, n - n_bubbles) =
          kept.middleRows(f * n_kept, n - n_bubbles);
      }
    return apply_to_blocks(basis.coefficients, local);
  }

  Batch
  LocalSpace::interpolate(const Batch &node_values, const Batch &source) const
  {
    const Index  m = basis.unknowns.n_interior(), n_nodes = n_kept - m;
    const double k      = basis.unknowns.degree();
    Batch        values = Batch::Zero(size, n_lanes);
    for (Index piece = 0; piece < pieces.size(); ++piece)
      {
        for (Index i = 0; i < n_nodes; ++i)
          if (const Index row = rows[piece * n_kept + i]; row >= n_inner)
            values.row(row - n_inner) = node_values.row(piece * n_nodes + i);
        for (Index j = 0; j < m; ++j)
          values.row(j) +=
            (polynomials.middleRows((j * pieces.size() + piece) * m, m) *
             source.middleRows(piece * basis.size, m))
              .colwise()
              .sum() /
            (k * k);
      }
    return values;
  }
} // namespace HctVem
