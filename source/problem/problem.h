#pragma once

#include "problem/equation.h"
#include "problem/time_options.h"

namespace HctVem
{
  class LocalMesh;

  /// u = value, or F . n + alpha u = value. On an inner edge, the first
  /// term is the sum over both sides.
  struct BoundaryCondition
  {
    /// Whether it is Neumann's or Robin's, with data.
    bool
    is_natural() const
    {
      return value && !is_dirichlet;
    }

    bool is_dirichlet = false;

    /// Null stands for zero.
    FieldPointer value;
    FieldPointer alpha;

    /// Then the side has a neighbour, and no data.
    bool is_periodic = false;

    /// Whether u . n = 0 holds too. These two are the same for all components.
    bool is_sliding = false;

    bool
    is_nonlinear() const
    {
      return (value && value->uses_u) || (alpha && alpha->uses_u);
    }

    /// The data of a linear condition at some points.
    struct Tangent
    {
      Eigen::ArrayXd value;
      Eigen::ArrayXd alpha;
    };

    /**
     * The linear condition whose flux agrees with this one's at @p u, to first
     * order. The `value` counts @p load times. @p sample(field, Dependence)
     * gives a field at the points.
     */
    template <typename Sample>
    Tangent
    tangent(const Eigen::ArrayXd &u,
            const double          load,
            const Sample         &sample) const
    {
      Eigen::ArrayXd g = 0 * u, a = g, of_g = g, of_a = g;
      if (value)
        g = sample(*value, Dependence{{{u.data()}}, {{of_g.data()}}});
      if (alpha)
        a = sample(*alpha, Dependence{{{u.data()}}, {{of_a.data()}}});
      const Eigen::ArrayXd more = of_a * u - load * of_g;
      return {load * g + more * u, a + more};
    }

    /// That at the same @p points of each of a face's pieces.
    Tangent
    tangent(const Eigen::ArrayXd &u,
            const Face           &face,
            const Points         &points,
            const double          load = 1) const
    {
      return tangent(u, load, [&](const Field &field, const Dependence &on) {
        return values_on(field, face, points, on);
      });
    }
  };

  /// u = value at a point, or a source of the strength value - alpha u. In a
  /// solid, u may also be given along an edge.
  struct PointTerm : BoundaryCondition
  {
    struct Data
    {
      double value;
      double alpha;
    };

    /// The tangent() there. They must be finite.
    Data
    at(double u = 0, double load = 1) const;

    /// Whether it resists a change of u.
    bool
    holds() const
    {
      return is_dirichlet || is_nonlinear() || at().alpha != 0;
    }

    Position     position;
    unsigned int dim;

    /// For a condition, the titles under which its flux is reported. A source
    /// has none.
    std::vector<std::string> groups{};

    /// Those of the whole mesh that hold the point, once it has been located.
    std::vector<unsigned int> cells{};

    /// The edge, whose midpoint is the `position`.
    Segment line{};
    bool    is_on_line = false;
  };

  /// The data of one component of u.
  struct ComponentData
  {
    unsigned int index = 0;

    /// Whether u is a vector, which a periodic rotation turns.
    bool is_of_vector = false;

    RegionalField source;

    /// These may be missing.
    RegionalField              exact_solution;
    std::vector<RegionalField> exact_gradient;

    /// By the label of a side.
    std::vector<BoundaryCondition> conditions;

    std::vector<PointTerm> points;

    /// Whether a condition on a face or a term at a point passes a @p test.
    template <typename Test>
    bool
    any_condition(const Test &test) const
    {
      return std::any_of(conditions.begin(), conditions.end(), test) ||
             std::any_of(points.begin(), points.end(), test);
    }

    /// The vertex at which the component has the same value as at @p vertex.
    unsigned int
    original(const Mesh &mesh, const unsigned int vertex) const
    {
      return is_of_vector && !mesh.turns.empty() ? vertex :
                                                   mesh.original(vertex);
    }

    /// Where the Dirichlet data jump, as far as that has been sought.
    std::vector<Position> dirichlet_jumps;
  };

  /// rho u_t + b . grad u - div F + c u = f, for the labels of one mesh and its
  /// refinements.
  struct Problem
  {
    bool
    is_transient() const
    {
      return time.end > 0;
    }

    /// Whether any datum depends on u.
    bool
    is_nonlinear() const;

    /// Whether it is steady and linear, and has no velocity. Otherwise it is
    /// one of transport, and its equation is diffusion.
    bool
    is_plain() const
    {
      return !is_transient() && velocity.empty() && !is_nonlinear();
    }

    /// Whether the derivative of its weak form by u is symmetric.
    bool
    is_symmetric() const;

    /// Those of K, b, c and rho that it has.
    std::vector<const RegionalField *>
    coefficients() const;

    /// Whether it is linear, and t is in no coefficient and in no alpha.
    bool
    has_fixed_matrices() const;

    /// Whether the source is integrated by Method::load(), and not with the
    /// other terms by Transport.
    bool
    has_separate_load() const
    {
      return has_fixed_matrices() && velocity.empty();
    }

    /// For all data, also in copies of this object.
    void
    set_time(const double t) const
    {
      *clock = t;
    }

    /// Whether the equation is -laplace(u) = f.
    bool
    is_poisson() const;

    /// rho, which must be positive.
    Batch
    density_values(const CellPoints &points) const;

    /// The problem whose matrix is this one's mass matrix: F = 0 and c = rho.
    Problem
    mass() const;

    /// The ratio of Equation::dilatation_modulus() to K at the centre of some
    /// cells, or 0. It is nu / (1 - 2 nu) in a solid.
    Lanes
    incompressibility(const CellBatch &cells) const;

    /// Refuse data that are not finite or not positive, from samples on the
    /// mesh.
    void
    check(const LocalMesh &mesh) const;

    std::shared_ptr<const Equation> equation;
    RegionalField                   reaction;
    std::vector<ComponentData>      components;

    /// If this is not zero, f is lambda rho u, and so many of the lowest
    /// eigenvalues lambda are wanted.
    unsigned int  n_eigenvalues = 0;
    RegionalField density;

    /// The components of b, or none.
    std::vector<RegionalField> velocity;

    /// Unless the problem is_plain().
    RegionalField initial_value;

    TimeOptions             time;
    std::shared_ptr<double> clock = std::make_shared<double>(NAN);
  };

} // namespace HctVem
