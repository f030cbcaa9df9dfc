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
      using ProjectedMethod::ProjectedMethod;

      std::vector<Matrix>
      stated_moments(const CellBatch &cells) const override
      {
        return scaled_moments(cells, options.moment_scaling);
      }

    private:
      std::vector<Form>
      forms(const CellBatch               &cells,
            const std::vector<Projection> &projections) const override
      {
        std::vector<Form> all = ProjectedMethod::forms(cells, projections);
        const std::vector<Matrix> stated = stated_moments(cells);
        const Lanes               factor =
          unit_length(cells, options.moment_scaling).pow(options.exponent);
        for (Index lane = 0; lane < cells.n_filled; ++lane)
          {
            Matrix &matrix    = all[lane].laplacian;
            Matrix remainders = Matrix::Identity(matrix.rows(), matrix.cols()) -
                                projections[lane].unknowns_of_members *
                                  projections[lane].coefficients;
            auto moments = remainders.topRows(unknowns.n_interior());
            moments      = stated[lane] * moments;
            matrix += factor[lane] * remainders.transpose() * remainders;
          }
        return all;
      }
    };

    const bool has_stabilized =
      register_method({"stabilized", make_projected<StabilizedMethod>});
  } // namespace
} // namespace HctVem
