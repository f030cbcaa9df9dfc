#pragma once

#include <memory>

#include "element/unknowns.h"
#include "mesh/local_mesh.h"
#include "method/options.h"
#include "problem/problem.h"

namespace HctVem
{
  /// The equations of a batch of cells, in the order of Unknowns.
  struct CellSystem
  {
    explicit CellSystem(const Index size)
      : size(size)
      , entries(packed(size + 2), n_lanes)
    {
      entries.bottomRows(packed(size + 2) - packed(size)) = 0;
    }

    /// The matrix entry, for j <= i.
    auto
    operator()(const Index i, const Index j)
    {
      return entries.row(packed(i, j));
    }

    auto
    load()
    {
      return entries.middleRows(packed(size), size);
    }

    /**
     * The matrix times the unknowns of the function 1. It is computed on its
     * own, so that it is exactly zero for pure diffusion.
     */
    auto
    constant_response()
    {
      return entries.middleRows(packed(size + 1), size);
    }

    Index size;

    /// The packed matrix, with the two vectors as further rows.
    Batch entries;

    bool may_be_indefinite = false;
  };

  /// A discretization: all that the solver and the analysis know of one.
  class Method
  {
  public:
    explicit Method(Unknowns unknowns)
      : unknowns(std::move(unknowns))
    {
    }

    virtual ~Method() = default;

    /// The terms of the cells' interiors. The solver adds those of the
    /// boundary.
    virtual CellSystem
    cell_system(const CellBatch &cells) const = 0;

    /// The functions in which expand() gives a cell's solution.
    virtual const PiecewiseBasis &
    basis() const = 0;

    /// The computable function that belongs to the given @p values of the
    /// unknowns.
    virtual Batch
    expand(const CellBatch &cells, const Batch &values) const = 0;

    /// What Xu and Zhang compare the solution of -laplace(u) = f with, in
    /// basis().
    virtual Batch
    interpolant(const CellBatch &cells) const = 0;

    /**
     * The matrix that turns the interior unknowns into those in which the
     * condition number is measured. With none, the interior is condensed.
     */
    virtual std::optional<Matrix>
    stated_moments(const Triangle &triangle) const = 0;

    const Unknowns unknowns;
  };

  /// Settle what @p options leave to the mesh, and refuse what does not suit
  /// it.
  MethodOptions
  resolve(MethodOptions options, const LocalMesh &mesh);

  /// The method for resolved @p options. It refers to @p problem.
  std::unique_ptr<Method>
  make_method(const MethodOptions &options,
              const Problem       &problem,
              const LocalMesh     &mesh);
} // namespace HctVem
