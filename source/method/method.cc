#include "method/method.h"

#include "method/integration.h"

namespace HctVem
{
  namespace
  {
    /// Hands each batch to the method with the rules for its size.
    class MethodBySize : public Method
    {
    public:
      explicit MethodBySize(ByCellSize<std::unique_ptr<Method>> both)
        : Method(both.rich->unknowns,
                 both.rich->piece_degree,
                 both.rich->splits_simplices)
        , methods(std::move(both))
      {
      }

      CellSystem
      cell_system(const CellBatch &cells) const override
      {
        return methods[cells]->cell_system(cells);
      }

      Batch
      load(const CellBatch &cells) const override
      {
        return methods[cells]->load(cells);
      }

      Lanes
      integrate(const Term       term,
                const Integrand &integrand,
                const CellBatch &cells) const override
      {
        return methods[cells]->integrate(term, integrand, cells);
      }

      bool
      is_continuous() const override
      {
        return methods.rich->is_continuous();
      }

      Batch
      expand(const CellBatch &cells, const Batch &values) const override
      {
        return methods[cells]->expand(cells, values);
      }

      Batch
      test(const CellBatch  &cells,
           const Batch      &values,
           const Functional &functional) const override
      {
        return methods[cells]->test(cells, values, functional);
      }

      double
      interior_of_one(const CellBatch &cells) const override
      {
        return methods[cells]->interior_of_one(cells);
      }

      Batch
      project_dilatation(const CellBatch &cells,
                         const BatchView &components) const override
      {
        return methods[cells]->project_dilatation(cells, components);
      }

      Batch
      interpolant(const CellBatch &cells) const override
      {
        return methods[cells]->interpolant(cells);
      }

      std::vector<Matrix>
      stated_moments(const CellBatch &cells) const override
      {
        return methods[cells]->stated_moments(cells);
      }

    private:
      const ByCellSize<std::unique_ptr<Method>> methods;
    };
  } // namespace

  MethodOptions
  resolve(MethodOptions options, const LocalMesh &mesh)
  {
    const auto settle = options.kind().extra_degrees;
    options.extra_degrees =
      settle != nullptr ? std::optional(settle(options, mesh)) : std::nullopt;
    return options;
  }

  std::unique_ptr<Method>
  make_method(const MethodOptions &options,
              const Problem       &problem,
              const LocalMesh     &mesh)
  {
    return std::make_unique<MethodBySize>(
      ByCellSize<std::unique_ptr<Method>>(mesh, [&](const RuleChoice choice) {
        return options.kind().make(options, problem, mesh, choice);
      }));
  }

  CellSystem
  mass_system(const Method    &mass,
              const Problem   &problem,
              const CellBatch &cells)
  {
    // The integral only checks the density wherever the mass will use it.
    mass.integrate(
      Term::coefficients,
      [&](const CellPoints &points) { return problem.density_values(points); },
      cells);
    return mass.cell_system(cells);
  }
} // namespace HctVem
