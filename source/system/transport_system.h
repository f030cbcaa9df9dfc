#pragma once

#include "system/condensed_matrix.h"
#include "system/projection.h"

namespace HctVem
{
  /// What makes a steady problem or an implicit stage a system of equations for
  /// a change z: u is base + z, and u_t is shift z.
  struct Stage
  {
    WholeVector base;
    double      shift = 0;

    /// The share of f, of the conditions' g, and of the way from the `base` to
    /// the Dirichlet values.
    double load = 1;

    /// With a HeatContent: u at the start of the step, and the heat that the
    /// earlier stages have added since.
    WholeVector start{};
    WholeVector heat{};
  };

  /// The discrete equations of Transport, with their conditions. All functions
  /// are for all ranks together.
  class TransportSystem : public DiscreteProblem
  {
  public:
    TransportSystem(const LocalMesh     &mesh,
                    const Problem       &problem,
                    const Method        &method,
                    const MethodOptions &options);

    void
    set_time(double t);

    WholeVector
    residual(const Stage &stage, const WholeVector &z);

    /// (H(u) - H(start), v), if there is a HeatContent. A @p field takes the
    /// place of u.
    WholeVector
    heat_gained(const Stage         &stage,
                const WholeVector   &z,
                const RegionalField *field = nullptr) const;

    /// Make the derivative of the residual the `matrix`. Its diagonal grows by
    /// the share @p boost.
    void
    linearize(const Stage         &stage,
              const WholeVector   &z,
              const SolverOptions &options,
              double               boost = 0);

    /// After residual(): what the fixed entries of @p z lack, and zeros.
    WholeVector
    misfit(const Stage &stage, const WholeVector &z) const;

    /// The Euclidean norm of a @p residual's rows that are not fixed.
    double
    norm_of_free(const WholeVector &residual) const;

    Solution
    solution(const Stage &stage, const WholeVector &z);

    /// See project_on_space().
    WholeVector
    project(const CellVectors &pieces) const
    {
      return project_on_space(*this, vectors, method_options, pieces);
    }

    bool
    has_heat_content() const
    {
      return form.heat.has_value();
    }

    const WholeVectors vectors;

    /// Whether the problem is linear and transient, and its matrices stay the
    /// same. They are then kept, and a residual is two products with them.
    const bool has_fixed_matrices;

  private:
    /// Splits u, the rate and the start, as far as they are there.
    Transport::Arguments
    arguments(const CellBatch &cells,
              const Stage     &stage,
              const Batch     &functions) const;

    /// The unknowns of these functions, one below the other.
    WholeVectors::ByBatch
    unknowns_of(const Stage       &stage,
                const WholeVector &u,
                const WholeVector &rate) const;

    /// With no @p unknowns, for u = 0.
    Batch
    cell_residual(const CellBatch &cells,
                  const Stage     &stage,
                  const Batch     &unknowns) const;

    Transport::Derivative
    cell_derivative(const CellBatch &cells,
                    const Stage     &stage,
                    const Batch     &unknowns) const;

    void
    keep_matrices();

    /// The terms of the residual that these give.
    Batch
    kept_residual(std::size_t batch, Batch u, const Batch &rate) const;

    const MethodOptions method_options;
    Transport           form;

    /// Dirichlet's values. If they are outdated, residual() renews them.
    DistributedVector given;
    bool              is_given_outdated = false;
    const Constraints constraints;

    /// The batches with a natural condition or a point term.
    std::vector<bool> has_boundary_terms;

    /// With fixed matrices, those of each batch.
    struct Kept
    {
      Transport::Derivative stiffness;
      Transport::Derivative mass;

      /// Method::interior_of_one().
      double interior_of_one;
    };

    std::vector<std::optional<Kept>> kept;

    /// With them, the residual of u = 0 unless it is outdated.
    std::optional<WholeVector> at_rest;

  public:
    CondensedMatrix matrix;
  };
} // namespace HctVem
