#pragma once

#include <memory>

#include "mesh/cell_vectors.h"
#include "method/sampler.h"
#include "solver/options.h"
#include "solver/skeleton.h"

namespace HctVem
{
  struct DofLayout;
  class Supports;

  /// A solved problem, as the analysis and the output see it.
  struct Solution
  {
    struct Component
    {
      const ComponentData &data;

      /// A polynomial on each piece, as Method::expand() gives it.
      CellVectors coefficients{};

      /// The values of the unknowns on each of LocalMesh::faces, as Traces
      /// orders them.
      std::vector<Eigen::VectorXd> traces{};

      /// What enters at each of ComponentData::points.
      std::vector<double> point_inflows{};

      /// The sum of what is left of the free unknowns' equations, which no flux
      /// accounts for.
      double imbalance = 0;
    };

    Solution(const LocalMesh &mesh,
             const Problem   &problem,
             const Method    &method)
      : mesh(mesh)
      , problem(problem)
      , method(method)
    {
      for (const ComponentData &data : problem.components)
        components.push_back({data});
    }

    /// At the @p points of the @p sampler.
    State
    state(const Sampler &sampler, const CellPoints &points) const
    {
      State result;
      for (const Component &component : components)
        sampler.add_to(
          result, points.pieces, component.coefficients[points.cells]);
      if (projected)
        result.projected = sampler.values((*projected)[points.cells]);
      return result;
    }

    /// Equation::output() there. Between two sides on one smooth boundary, a
    /// curved cell's Jacobian vanishes, and the error of the gradient has no
    /// bound. Such points get the values from a little further in.
    std::vector<Batch>
    output(const Sampler &sampler, const CellPoints &points) const
    {
      std::vector<Batch> fields =
        problem.equation->output(points, state(sampler, points));
      if (!points.pieces.are_curved())
        return fields;

      const auto is_flat =
        (points.pieces.bend(sampler.points).determinant < 0.1).eval();
      if (is_flat.any())
        {
          const Sampler    inner = sampler.moved_inward(0.5);
          const CellPoints moved(points.cells, points.pieces, inner.points);
          const std::vector<Batch> others =
            problem.equation->output(moved, state(inner, moved));
          for (std::size_t f = 0; f < fields.size(); ++f)
            fields[f] = is_flat.select(others[f], fields[f]);
        }
      return fields;
    }

    const LocalMesh &mesh;
    const Problem   &problem;
    const Method    &method;

    std::vector<Component> components;

    /// Method::project_dilatation(), if the equation has one.
    std::optional<CellVectors> projected;

    /// In time, u_t in the form of the `coefficients`.
    std::optional<CellVectors> rate;

    /// Set for a mode, of which only `coefficients`, `traces` and `layout`
    /// are known.
    std::optional<double> eigenvalue;

    /// a(u, u).
    double energy = 0;

    SolverReport                     report;
    std::shared_ptr<const DofLayout> layout;

    /// What is left of the skeleton's equations, with current ghost entries:
    /// the outward flux that the `supports` cause.
    std::shared_ptr<const DistributedVector> reactions;
    std::shared_ptr<const Supports>          supports;

    /// The sum of the magnitudes of what drives the unknowns. A thermal strain
    /// or a given displacement can be large, and yet cause no reaction.
    double drive = 0;
  };

  /// One solution, or some modes. These are many times as large as their
  /// unknowns, so all but the first exist only while they are in use.
  struct Solutions
  {
    /// Call @p action(number, solution) for the first @p most, on all ranks
    /// together.
    template <typename Action>
    void
    for_each(const Action &action, const std::size_t most = SIZE_MAX) const
    {
      action(0, first);
      for (std::size_t i = 1; i < std::min(size, most); ++i)
        action(i, make(i));
    }

    const Solution                      &first;
    std::size_t                          size = 1;
    std::function<Solution(std::size_t)> make{};
  };

  /// The points of a Sampler on a solution's pieces. Data that depend on the
  /// solution can be evaluated there.
  struct SolvedPoints : CellPoints
  {
    SolvedPoints(const Solution  &solution,
                 const CellBatch &cells,
                 const Sampler   &sampler)
      : CellPoints(cells, solution.method.pieces(cells), sampler.points)
      , state(solution.state(sampler, *this))
    {
      u        = state.values.data();
      gradient = state.gradients.data();
    }

    SolvedPoints(const SolvedPoints &) = delete;

    const State state;
  };
} // namespace HctVem
