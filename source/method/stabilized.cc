#include "method/stabilized.h"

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
                       const LocalMesh     &mesh)
        : ProjectedMethod(options, problem, mesh, 0)
        , of_polynomials(
            unknowns.of(PiecewiseBasis::polynomials(options.degree)))
      {
      }

    private:
      void
      stabilize(const Triangle &triangle,
                const Matrix   &projection,
                Matrix         &matrix) const override
      {
        Matrix remainders = Matrix::Identity(matrix.rows(), matrix.cols()) -
                            of_polynomials * projection;
        auto moments = remainders.topRows(unknowns.n_interior());
        moments      = *stated_moments(triangle) * moments;
        matrix += std::pow(unit_length(triangle), options.exponent) *
                  remainders.transpose() * remainders;
      }

      const Matrix of_polynomials;
    };
  } // namespace

  std::unique_ptr<Method>
  make_stabilized_method(const MethodOptions &options,
                         const Problem       &problem,
                         const LocalMesh     &mesh)
  {
    return std::make_unique<StabilizedMethod>(options, problem, mesh);
  }
} // namespace HctVem
