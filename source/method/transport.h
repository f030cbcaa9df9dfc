#pragma once

#include "method/cell_matrix.h"
#include "method/heat_content.h"
#include "method/integration.h"
#include "method/sampler.h"

namespace HctVem
{
  /**
   * The weak form of rho u_t + b . grad u - div(K grad u) + c u = f on the
   * cells, with its derivative. All data may depend on u and its gradient.
   *
   * It is (F, grad v) + (S, v), with the flux F = K grad u and the other terms
   * as S. SUPG adds tau b r to the flux, where r = S - div F is the residual on
   * each piece. It vanishes for the true solution, so no order is lost. As in
   * the estimator, F is projected onto P_k for its divergence.
   */
  class Transport
  {
  public:
    /// The @p method has been made with the @p options.
    Transport(const LocalMesh     &mesh,
              const Problem       &problem,
              const Method        &method,
              const MethodOptions &options);

    /// Functions in the form of Method::expand(). No rows stand for zero.
    struct Arguments
    {
      Batch u{};
      Batch rate{};

      /// With a HeatContent, the term rho u_t is `shift` (H(u) - H(start)).
      Batch start{};

      /// The derivative of the `rate` by u.
      double shift = 0;

      /// The factor of f.
      double load = 1;
    };

    /// As a Method::Functional gives it.
    Batch
    residual(const CellBatch &cells, const Arguments &at) const;

    /// Likewise (H(u) - H(start), v). A @p field takes the place of u.
    Batch
    heat_gained(const CellBatch     &cells,
                const Arguments     &at,
                const RegionalField *field) const;

    struct Derivative
    {
      Derivative(const Index size, const bool is_symmetric)
        : matrix(size, is_symmetric)
        , constant_response(Batch::Zero(size, n_lanes))
      {
      }

      /// Add @p factor times the matrix of a @p system.
      void
      add(CellSystem &system, double factor = 1);

      CellMatrix matrix;

      /// See CellSystem::constant_response().
      Batch constant_response;
      bool  may_be_indefinite = false;
    };

    /// With @p of_rate_alone, a linear problem's mass matrix times the shift.
    Derivative
    derivative(const CellBatch &cells,
               const Arguments &at,
               bool             of_rate_alone = false) const;

    const bool is_symmetric;

    /// If the density has one.
    std::optional<HeatContent> heat;

  private:
    struct Tables
    {
      Tables(const Method &method, RuleChoice choice);

      Rule    rule;
      Sampler sampler;

      /// From values at the points to their projection, and to their integrals
      /// against the polynomials and against each of their derivatives.
      Matrix              projection;
      std::vector<Matrix> against_derivatives;
    };

    class Terms;

    /// The derivative of a linear symmetric problem, by the methods' shortcuts.
    Derivative
    from_tables(const CellBatch &cells, double shift, bool of_rate_alone) const;

    const Problem           &problem;
    const Method            &method;
    const bool               is_upwinded;
    const Problem            mass_problem;
    const ByCellSize<Tables> tables;

    /// For from_tables(), where that serves.
    std::unique_ptr<Method> mass;
  };
} // namespace HctVem
