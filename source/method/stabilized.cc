// The standard virtual element method, with
// S = H^alpha sum_i F_i(u - Pi u) F_i(v - Pi v).

#include "method/projected.h"

namespace HctVem
{
  namespace
  {
    class StabilizedMethod : public ProjectedMethod
    {
    public:
      StabilizedMethod(const MethodOptions &options,
                       const Problem       &problem,
                       const LocalMesh     &mesh,
                       const RuleChoice     choice)
        : ProjectedMethod(options, problem, mesh, choice, 0)
      {
      }

    private:
      void
      stabilize(const CellBatch               &cells,
                const std::vector<Projection> &projections,
                std::vector<Matrix>           &matrices) const override
      {
        const std::vector<Matrix> stated = stated_moments(cells);
        const Lanes factor = unit_length(cells).pow(options.exponent);
        for (Index lane = 0; lane < cells.n_filled; ++lane)
          {
            Matrix &matrix    = matrices[lane];
            Matrix remainders = Matrix::Identity(matrix.rows(), matrix.cols()) -
                                projections[lane].unknowns_of_members *
                                  projections[lane].coefficients;
            auto moments = remainders.topRows(unknowns.n_interior());
            moments      = stated[lane] * moments;
            matrix += factor[lane] * remainders.transpose() * remainders;
          }
      }
    };

    std::unique_ptr<Method>
    make_stabilized_method(const MethodOptions &options,
                           const Problem       &problem,
                           const LocalMesh     &mesh,
                           const RuleChoice     choice)
    {
      return std::make_unique<StabilizedMethod>(options, problem, mesh, choice);
    }

    const bool has_stabilized =
      register_method({"stabilized", make_stabilized_method});
  } // namespace
} // namespace HctVem
