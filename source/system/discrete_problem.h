#pragma once

#include "system/boundary.h"
#include "system/point_terms.h"
#include "system/solution.h"
#include "system/supports.h"

namespace HctVem
{
  /// A problem's unknowns and conditions on one mesh, apart from how it is
  /// solved.
  class DiscreteProblem
  {
  public:
    DiscreteProblem(const LocalMesh &mesh,
                    const Problem   &problem,
                    const Method    &method);

    /// The rows of the CellSystem of a cell, and the most among some cells.
    Index
    n_unknowns(const Split &split) const
    {
      return skeleton.n_components * method.unknowns.size(split);
    }

    Index
    n_unknowns(const CellBatch &cells) const
    {
      return n_interior + skeleton.n_indices(cells);
    }

    /// Gives a vector for each cell of a batch.
    using OnCells = std::function<Batch(const CellBatch &)>;

    /// The function with these @p unknowns.
    Solution
    solution_from(const OnCells &unknowns) const;

    const LocalMesh &mesh;
    const Problem   &problem;
    const Method    &method;

    const std::shared_ptr<const DofLayout> layout;
    const Skeleton                        &skeleton;

    /// The rows of a CellSystem that are condensed.
    const Index n_interior;

  protected:
    /// Those of faces and points, as in NaturalConditions::add_to().
    void
    add_boundary_terms(CellSystem      &system,
                       const CellBatch &cells,
                       const Batch     &unknowns_of_u = {},
                       double           load          = 1) const;

    /// Add what the fluxes need to a solution_from() the @p unknowns. The
    /// skeleton's @p values have current ghost entries, and its @p reactions
    /// none.
    void
    complete(Solution                                 &solution,
             const OnCells                            &unknowns,
             const DistributedVector                  &values,
             const std::shared_ptr<DistributedVector> &reactions,
             const Constraints                        &constraints) const;

    /// What the data of one component of u add to the system.
    struct Component
    {
      const ComponentData &data;

      NaturalConditions natural_conditions;
      PointTerms        point_terms;
    };

    const std::vector<Component>          components;
    const std::shared_ptr<const Supports> supports;

  private:
    std::vector<Component>
    make_components() const;

    /// See Solution::Component::point_inflows.
    std::vector<double>
    point_inflows(const Component         &component,
                  const OnCells           &unknowns,
                  const DistributedVector &reactions) const;
  };
} // namespace HctVem
