#pragma once

#include <memory>

#include "mesh/local_mesh.h"
#include "mesh/locate.h"
#include "method/options.h"
#include "problem/problem.h"
#include "space/unknowns.h"

namespace HctVem
{
  /// The equations of a batch of cells, in the order of Unknowns. Where u has
  /// several components, each unknown has a row for each of them. A cell with
  /// fewer than the others ends with empty rows.
  struct CellSystem
  {
    explicit CellSystem(const Index size, const Index n_components = 1)
      : size(size)
      , n_components(n_components)
      , entries(packed(n_rows()), n_lanes)
    {
      entries.bottomRows(packed(n_rows()) - packed(size)) = 0;
    }

    /// With the load and the constant responses.
    Index
    n_rows() const
    {
      return size + 1 + n_components;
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

    /// The rows of one component, in load() or constant_response().
    auto
    of_component(const Index component) const
    {
      return Eigen::seqN(component, size / n_components, n_components);
    }

    /**
     * The matrix times the unknowns of the function that is 1 in one component
     * and 0 in the others. It is computed on its own, so that it is exactly
     * zero if that function causes no flux.
     */
    auto
    constant_response(const Index component = 0)
    {
      return entries.middleRows(packed(size + 1 + component), size);
    }

    Index size;
    Index n_components;

    /// The packed matrix, with the vectors as further rows.
    Batch entries;

    bool may_be_indefinite = false;
  };

  enum class Term
  {
    source,
    coefficients
  };

  /// A discretization: all that the solver and the analysis know of one. Its
  /// solution is a polynomial on each of the pieces().
  class Method : public Splitting
  {
  public:
    Method(Unknowns           unknowns,
           const unsigned int piece_degree,
           const bool         splits_simplices)
      : Splitting{splits_simplices}
      , unknowns(std::move(unknowns))
      , piece_degree(piece_degree)
    {
    }

    virtual ~Method() = default;

    /// Of the polynomial on each piece.
    Index
    n_coefficients() const
    {
      return n_polynomials(unknowns.dim, piece_degree);
    }

    /// Of all pieces of a cell.
    Index
    n_coefficients(const Split &split) const
    {
      return static_cast<Index>(split_for(split).pieces.size()) *
             n_coefficients();
    }

    /// The terms of the cells' interiors. The solver adds those of the
    /// boundary.
    virtual CellSystem
    cell_system(const CellBatch &cells) const = 0;

    /// For hct and a scalar, the CellSystem::load() alone.
    virtual Batch
    load(const CellBatch &) const
    {
      return {};
    }

    /// Each cell's integral by the rule that cell_system() uses for a term.
    virtual Lanes
    integrate(Term             term,
              const Integrand &integrand,
              const CellBatch &cells) const = 0;

    /// Whether the function of expand() is the same from both sides of a face.
    virtual bool
    is_continuous() const
    {
      return false;
    }

    /// The integral over each cell of a function in the form of expand().
    Lanes
    integral(const Pieces &pieces, const BatchView &coefficients) const
    {
      if (!pieces.are_uniform())
        {
          const Rule rule = simplex_rule(
            pieces.dim(),
            piece_degree + (pieces.dim() == 2 ? 2 * Curve::max_order : 9));
          return pieces.integral(
            rule.weights,
            apply_to_blocks(
              orthonormal_values(pieces.dim(), piece_degree, rule.points),
              coefficients),
            barycentric(rule.points));
        }
      Lanes sum = Lanes::Zero();
      for (Index p = 0; p < pieces.size(); ++p)
        sum += pieces[p].measure * coefficients.row(p * n_coefficients());
      return sum;
    }

    Lanes
    measure(const CellBatch &cells) const
    {
      const Pieces &all = pieces(cells);
      return integral(all,
                      Eigen::VectorXd::Unit(n_coefficients(), 0)
                        .replicate(all.size(), n_lanes)
                        .array());
    }

    /// The computable scalar function that has the given @p values of the
    /// unknowns, in each piece's Dubiner basis of `piece_degree`:
    /// [piece][polynomial]. The method hct also takes several functions, one
    /// below the other.
    virtual Batch
    expand(const CellBatch &cells, const Batch &values) const = 0;

    /// From functions in the form of expand() to a linear functional's values
    /// on the polynomials of that form.
    using Functional = std::function<Batch(const Batch &)>;

    /// For hct, the values on the shape functions of the functional that
    /// the functions with the given unknowns make.
    virtual Batch
    test(const CellBatch &, const Batch &, const Functional &) const
    {
      return {};
    }

    /// For hct, the first interior unknown of the function 1. The other
    /// interior ones are 0, and those of the boundary are 1.
    virtual double
    interior_of_one(const CellBatch &) const
    {
      return 0;
    }

    /// State::projected of the function whose components are in that form, in
    /// the same form.
    virtual Batch
    project_dilatation(const CellBatch &, const BatchView &) const
    {
      return {};
    }

    /// The value at a point of the cell in one lane, for the function in each
    /// lane.
    Lanes
    values_at(const Position   point,
              const CellBatch &cells,
              const Index      lane,
              const BatchView &coefficients) const
    {
      const auto [piece, reference] =
        locate_in_cell(cells.mesh,
                       cells.number(lane),
                       split_for(cells.mesh.split(cells.number(lane))),
                       point)[0];
      const Matrix values =
        orthonormal_values(unknowns.dim, piece_degree, {reference});
      return apply(
        values, coefficients.middleRows(piece * values.cols(), values.cols()));
    }

    /// What Xu and Zhang compare the solution of -laplace(u) = f with, in the
    /// form of expand().
    virtual Batch
    interpolant(const CellBatch &cells) const = 0;

    /**
     * For each cell, the matrix that turns the interior unknowns into those in
     * which the condition number is measured. With none, the interior is
     * condensed.
     */
    virtual std::vector<Matrix>
    stated_moments(const CellBatch &) const
    {
      return {};
    }

    const Unknowns     unknowns;
    const unsigned int piece_degree;
  };

  /// Settle what @p options leave to the mesh, and refuse what does not suit
  /// it.
  MethodOptions
  resolve(MethodOptions options, const LocalMesh &mesh);

  /// The cell systems of a method for the Problem::mass() of a @p problem.
  /// Refuses a density that is not positive.
  CellSystem
  mass_system(const Method    &mass,
              const Problem   &problem,
              const CellBatch &cells);

  /// The method for resolved @p options. It refers to @p problem.
  std::unique_ptr<Method>
  make_method(const MethodOptions &options,
              const Problem       &problem,
              const LocalMesh     &mesh);
} // namespace HctVem
