#pragma once

#include "spectrum/shift_invert.h"

namespace HctVem
{
  /// Finds the lowest Problem::n_eigenvalues modes on one mesh.
  class Eigenproblem
  {
  public:
    /// @p method was made from @p options.
    Eigenproblem(const LocalMesh     &mesh,
                 const Problem       &problem,
                 const MethodOptions &options,
                 const Method        &method);

    /// With a first guess at the shift.
    void
    assemble();

    /// The modes in ascending order, orthonormal with the weight rho.
    std::vector<Solution>
    solve(SolverOptions options);

  private:
    /// Lower the shift until the shifted matrix is definite, and set up its
    /// solver.
    void
    shift_below_spectrum(const SolverOptions &options);

    /**
     * Lanczos's method sees the @p inverses 1 / (lambda - shift). A relative
     * residual r leaves the error r^2 (lambda - shift)^2 / gap in lambda. Write
     * that as (a r)^2 |lambda|. This gives the largest a, which is about 1
     * unless a deep well in c holds the shift far below the other values.
     */
    double
    amplification(const Eigen::VectorXd &inverses) const;

    /// By Lanczos's method on the transformed @p matrix. It may lower the
    /// `tolerance`, and set `refines_solves`.
    Modes
    find_modes(const SymmetricOperator &matrix,
               Index                    block_size,
               const SolverOptions     &options);

    /// Check each residual, and that no lower value is missing. The result is
    /// empty if all is well.
    std::string
    find_fault(const Modes &modes, const SolverOptions &options) const;

    /// Where the spectrum is expected to begin.
    struct Scales
    {
      Scales(const LocalMesh &mesh, const Problem &problem);

      /// Of c / rho, from samples.
      double lowest_reaction;
      double mean_reaction;

      /// Somewhat below the first gap that diffusion alone would give.
      double gap;
    };

    const LocalMesh              &mesh;
    const Problem                &problem;
    const Method                 &method;
    const Problem                 mass_problem;
    const std::unique_ptr<Method> mass;
    const Scales                  scales;

    std::optional<ShiftInvert> transformed;

    /// For the residuals of Lanczos's method.
    double tolerance = 0;

    /// Whether the direct solves go down to round-off.
    bool refines_solves = false;
  };
} // namespace HctVem
