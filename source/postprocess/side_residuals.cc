#include "postprocess/side_residuals.h"

#include "system/traces.h"

namespace HctVem
{
  SideResiduals::SideResiduals(const Solution &solution)
    : solution(solution)
    , degree(solution.method.unknowns.degree())
    , rule(simplex_rule(
        solution.mesh.dim - 1,
        RuleChoice{!solution.mesh.has_small_cells(), false, solution.mesh.dim}
          .exactness(solution.method.unknowns.degree())))
    , n(rule.weights.size())
    , length(n * solution.problem.equation->n_components)
    , tables(solution.mesh, [&](const RuleChoice choice) {
      const PiecewiseBasis projection = PiecewiseBasis::projection(
        choice.dim, choice.exactness(solution.method.unknowns.degree()));
      Tables result;
      for (unsigned int s = 0; s <= choice.dim; ++s)
        {
          const Points points = on_side(choice.dim, s, rule.points);
          result.traces[s]    = projection.values(points);
          result.points[s]    = barycentric(points);
        }
      return result;
    })
  {
    const Mesh &mesh = solution.mesh;
    first_sides.reserve(mesh.cells.size() + 1);
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      first_sides.push_back(first_sides.back() +
                            mesh.split(c).outer_sides.size());
    sides.resize(length + 2, static_cast<Index>(first_sides.back()));
  }

  SideResiduals::PieceSides
  SideResiduals::measure_sides(const unsigned int     side,
                               const SampledSolution &sampled,
                               const CellStiffness   &stiffness,
                               const Lanes           &kappa) const
  {
    const Pieces &pieces = sampled.points.pieces;
    const Tables &own    = tables[sampled.points.cells];
    PieceSides    result{
      {}, kappa.replicate(pieces.size(), 1), Batch(pieces.size(), n_lanes)};
    for (const VectorBatch &row : sampled.response.flux)
      {
        VectorBatch traces;
        for (const Batch &entry : row)
          traces.push_back(apply_to_blocks(own.traces[side], entry));
        result.outflows.push_back(
          pieces.outflow(side, traces, own.points[side]));
      }

    // The squares of the residuals are to have the weight once.
    if (pieces.is_axisymmetric)
      for (Batch &outflow : result.outflows)
        outflow *= pieces
                     .times_circumference(Batch::Ones(outflow.rows(), n_lanes),
                                          own.points[side])
                     .abs()
                     .sqrt();

    for (Index p = 0; p < pieces.size(); ++p)
      {
        const LaneVector area     = pieces[p].area_vector(side);
        result.stiffnesses.row(p) = stiffness.of_side(area);
        if (pieces.dim() == 3)
          result.conductances.row(p) *=
            area.square().colwise().sum().sqrt().sqrt();
      }
    return result;
  }

  void
  SideResiduals::add_cells(const SampledSolution &sampled,
                           const CellStiffness   &stiffness,
                           Batch                 &terms)
  {
    const Pieces             &pieces = sampled.points.pieces;
    std::array<PieceSides, 4> all;
    for (unsigned int s = 0; s <= pieces.dim(); ++s)
      all[s] = measure_sides(s, sampled, stiffness, terms.row(kappa_row));

    const bool is_mirrored = pieces.dim() == 2;
    pieces.for_each_split([&](const Split &split, const auto lanes) {
      for (const auto &[one, other] : split.inner_sides)
        {
          const PieceSides &own = all[one.side];
          Lanes             jump, sum = Lanes::Zero();
          for (std::size_t c = 0; c < own.outflows.size(); ++c)
            for (Index q = 0; q < n; ++q)
              {
                jump(0, lanes) =
                  own.outflows[c](one.piece * n + q, lanes) +
                  all[other.side].outflows[c](
                    other.piece * n + (is_mirrored ? n - 1 - q : q), lanes);
                sum(0, lanes) +=
                  rule.weights[q] * jump(0, lanes) * jump(0, lanes);
              }
          terms(Index(indicator_row), lanes) +=
            sum(0, lanes) / (degree * own.conductances(one.piece, lanes));
          terms(Index(error_row), lanes) +=
            sum(0, lanes) / (2 * own.stiffnesses(one.piece, lanes));
        }
    });
    keep_outer_sides(sampled.points.cells, pieces, all);
  }

  void
  SideResiduals::keep_outer_sides(const CellBatch                 &cells,
                                  const Pieces                    &pieces,
                                  const std::array<PieceSides, 4> &all)
  {
    for (Index lane = 0; lane < cells.n_filled; ++lane)
      {
        const std::size_t                    cell = cells.number(lane);
        const std::vector<Split::PieceSide> &outer =
          pieces.splits[lane]->outer_sides;
        for (unsigned int i = 0; i < outer.size(); ++i)
          {
            const auto [p, s] = outer[i];
            const bool is_reversed =
              pieces.dim() == 2 && cells.mesh.side(cell, i).is_reversed;
            double *own =
              sides.col(static_cast<Index>(first_sides[cell]) + i).data();
            for (const Batch &outflow : all[s].outflows)
              for (Index q = 0; q < n; ++q)
                *own++ = outflow(p * n + (is_reversed ? n - 1 - q : q), lane);
            own[0] = all[s].conductances(p, lane);
            own[1] = all[s].stiffnesses(p, lane);
          }
      }
  }

  Eigen::ArrayXXd::ColsBlockXpr
  SideResiduals::sides_of(const std::size_t cell, const unsigned int face)
  {
    const Split::Face &own = solution.mesh.split(cell).faces[face];
    return sides.middleCols(
      static_cast<Index>(first_sides[cell]) + own.first_side, own.n_sides);
  }

  double
  SideResiduals::mean_square(
    const Eigen::Ref<const Eigen::ArrayXd> &values) const
  {
    double sum = 0;
    for (Index first = 0; first < values.size(); first += n)
      sum += rule.weights.dot(values.segment(first, n).square().matrix());
    return sum;
  }

  void
  SideResiduals::add_flux_term(const Eigen::Ref<const Eigen::ArrayXd> &side,
                               const double                            share,
                               Eigen::Ref<Eigen::ArrayXd> terms) const
  {
    const double term = share * mean_square(side.head(length));
    terms[indicator_row] += term / (degree * share * side[length]);
    terms[error_row] += term / side[length + 1];
  }

  bool
  SideResiduals::has_jump(const Side &side) const
  {
    return !solution.mesh.at_boundary(side) ||
           solution.components[0].data.conditions[side.label].is_periodic;
  }

  void
  SideResiduals::add_face(const std::size_t          f,
                          const Matrix              &table,
                          Eigen::Ref<Eigen::ArrayXd> terms)
  {
    const Face &face = solution.mesh.faces[f];
    const Side &side = solution.mesh.side(face.cell, face.side);
    auto        own  = sides_of(face.cell, face.side);

    // All are [point][piece].
    const auto by_piece =
      [&](const Eigen::VectorXd &values) -> Eigen::ArrayXXd {
      return values.reshaped(n, own.cols());
    };
    const Matrix shapes = solution.layout->traces.shapes(f, table);
    const Eigen::ArrayXXd
      root    = by_piece(circumferences(face, rule.points)).abs().sqrt(),
      measure = face.share() * root * by_piece(stretches(face, rule.points));
    Eigen::ArrayXXd misfit = Eigen::ArrayXXd::Zero(length, own.cols()),
                    u      = misfit,
                    softest =
                      Eigen::ArrayXXd::Constant(n, own.cols(), HUGE_VAL);

    for (const Solution::Component &component : solution.components)
      {
        const BoundaryCondition &condition =
          component.data.conditions[face.label];
        const Eigen::VectorXd            on_face = shapes * component.traces[f];
        const BoundaryCondition::Tangent data =
          condition.tangent(on_face, face, rule.points);
        const Eigen::ArrayXXd trace = by_piece(on_face),
                              value = by_piece(data.value),
                              alpha = by_piece(data.alpha);
        auto outflow = own.middleRows(component.data.index * n, n);
        u.middleRows(component.data.index * n, n) = trace;
        has_negative_alpha |= alpha.minCoeff() < 0;
        softest = softest.min(alpha.max(0));
        if (condition.is_dirichlet)
          {
            misfit.middleRows(component.data.index * n, n) =
              root * (value - trace);
            outflow = 0;
          }
        else if (const Eigen::ArrayXXd given =
                   measure * (value - alpha * trace);
                 side.is_reversed)
          outflow -= given.colwise().reverse();
        else
          outflow -= given;
      }

    const Index m = length / n;
    if (solution.components[0].data.conditions[face.label].is_sliding)
      for (Index p = 0; p < own.cols(); ++p)
        for (Index q = 0; q < n; ++q)
          {
            // The wall takes any force along its normal.
            const Eigen::ArrayXd normal =
              to_array(face.normal(rule.points[q])).head(m);
            auto force =
              own.col(p)(Eigen::seqN(side.is_reversed ? n - 1 - q : q, m, n));
            force -= (force * normal).sum() * normal;
            misfit.col(p)(Eigen::seqN(q, m, n)) +=
              root(q, p) * (u.col(p)(Eigen::seqN(q, m, n)) * normal).sum() *
              normal;
          }

    // Periodic partners are summed in the directions of their unknowns.
    if (const Eigen::Matrix3d rotation =
          solution.mesh.face_rotation(face.cell, face.side);
        m > 1 && !rotation.isIdentity(0))
      for (Index p = 0; p < own.cols(); ++p)
        {
          auto forces = Eigen::MatrixXd::Map(own.col(p).data(), n, m);
          forces      = forces.lazyProduct(rotation.topLeftCorner(m, m)).eval();
        }

    for (Index p = 0; p < own.cols(); ++p)
      { // A wave along a face has its wave number times its square as energy.
        // With the factor 3, this matches true errors.
        const double term =
          degree * own(length, p) * mean_square(misfit.col(p));
        terms[indicator_row] += term;
        terms[error_row] += 3 * face.share() * term;

        // On an inner face, what remains of the flux joins the jump.
        if (has_jump(side))
          continue;
        const double transfer =
          softest.col(p).minCoeff() *
          (own.cols() > 1 ? face.stretch(p, {}) : face.measure());
        own.col(p).tail<2>() += Eigen::Array2d(transfer / degree, transfer);
        add_flux_term(own.col(p), 1, terms);
      }
  }

  void
  SideResiduals::finish(Eigen::ArrayXXd &terms)
  {
    const LocalMesh &mesh  = solution.mesh;
    const Matrix     table = solution.layout->traces.tabulate(rule.points);
    mesh.communicator.together([&] {
      for (std::size_t f = 0; f < mesh.faces.size(); ++f)
        add_face(f, table, terms.col(mesh.faces[f].cell));
    });

    // Both neighbours add to a face's entries, so no ghost cell is evaluated.
    const auto for_each_inner_face = [&](const auto &action) {
      for (unsigned int cell = 0; cell < mesh.cells.size(); ++cell)
        for (unsigned int s = 0; s < mesh.n_sides(cell); ++s)
          if (has_jump(mesh.side(cell, s)))
            {
              auto own = sides_of(cell, s);
              action(cell, s, Topology::Values(own.data(), own.size()));
            }
    };
    solution.layout->topology.sum_both_sides(for_each_inner_face);
    for_each_inner_face([&](const unsigned int cell,
                            unsigned int,
                            const Topology::Values &values) {
      for (std::size_t first = 0; first < values.size(); first += length + 2)
        add_flux_term(Eigen::ArrayXd::Map(&values[first], length + 2),
                      0.5,
                      terms.col(cell));
    });
  }
} // namespace HctVem
