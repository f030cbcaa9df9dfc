#include <hct_vem/polygons/polygon_values.h>

#include "base/error.h"
#include "mesh/cell_batch.h"
#include "space/local_space.h"

namespace HctVem
{
  namespace
  {
    dealii::Quadrature<2>
    to_quadrature(const Points &points, const std::vector<double> &weights)
    {
      std::vector<dealii::Point<2>> converted;
      for (const Position p : points)
        converted.emplace_back(p.x, p.y);
      return {converted, weights};
    }

    dealii::Quadrature<2>
    rule_for_pieces(const unsigned int n_points_1d)
    {
      if (n_points_1d < 1 || n_points_1d > 100)
        refuse("PolygonValues needs from 1 to 100 points in each direction.");
      const Rule            rule    = simplex_rule(2, 2 * n_points_1d - 1);
      const Eigen::VectorXd weights = rule.weights / 2;
      return to_quadrature(rule.points, {weights.begin(), weights.end()});
    }

    const dealii::Quadrature<2> &
    checked_for_triangle(const dealii::Quadrature<2> &rule)
    {
      double area = 0;
      for (const double weight : rule.get_weights())
        area += weight;
      if (!(std::abs(area - 0.5) < 1e-6))
        refuse("PolygonValues needs a rule on the reference triangle, whose "
               "weights add up to 1/2. These add up to ",
               area,
               ".");
      return rule;
    }

    std::vector<dealii::Quadrature<2>>
    rules_for_sides(const dealii::Quadrature<1> &rule)
    {
      std::vector<double> parameters;
      for (const dealii::Point<1> &point : rule.get_points())
        parameters.push_back(point[0]);
      return {to_quadrature(on_side(0, parameters), rule.get_weights()),
              to_quadrature(on_side(1, parameters), rule.get_weights()),
              to_quadrature(on_side(2, parameters), rule.get_weights())};
    }
  } // namespace

  struct PolygonValuesBase::Tables
  {
    explicit Tables(const unsigned int degree)
      : basis({lobatto_nodes(degree)})
    {
    }

    struct AtPoints
    {
      Points              points;
      std::vector<double> weights;

      /// Dubiner's basis at all points, and below that its derivatives by x and
      /// y.
      Matrix polynomials;
    };

    PieceBasis            basis;
    std::vector<AtPoints> rules;
  };

  PolygonValuesBase::PolygonValuesBase(
    const PolygonDoFHandler                  &dof_handler,
    const std::vector<dealii::Quadrature<2>> &rules)
    : dof_handler(dof_handler)
  {
    const PiecewiseBasis dubiner =
      PiecewiseBasis::polynomials(2, dof_handler.degree());
    const auto all = std::make_shared<Tables>(dof_handler.degree());
    for (const dealii::Quadrature<2> &rule : rules)
      {
        Tables::AtPoints &at = all->rules.emplace_back();
        for (const dealii::Point<2> &point : rule.get_points())
          at.points.push_back({point[0], point[1]});
        at.weights = rule.get_weights();
        at.polynomials.resize(3 * Index(rule.size()), dubiner.size());
        at.polynomials << dubiner.values(at.points),
          dubiner.gradients(at.points);
      }
    tables = all;
  }

  void
  PolygonValuesBase::evaluate(const PolygonMesh::Cell &cell,
                              const unsigned int       face)
  {
    dof_handler.get_dof_indices(cell, indices);
    BatchCells numbers;
    numbers.fill(none);
    numbers[0]              = cell.number;
    const Pieces     pieces = CellBatch(*cell.mesh, numbers, 0).pieces();
    const LocalSpace space(tables->basis, pieces);
    const Polytope   shape = cell.mesh->polytope(cell.number, pieces.split);
    const Batch      shapes =
      apply_to_blocks(tables->basis.coefficients,
                      space.plan->piece_nodes.gather(
                        space.shape_functions_at_nodes(), space.size));

    const bool is_face = face != dealii::numbers::invalid_unsigned_int;
    const auto [first, side] =
      is_face ? pieces.split.outer_sides[face] : Split::PieceSide{0, 0};
    const Tables::AtPoints &rule     = tables->rules[side];
    const Index             n_pieces = is_face ? 1 : pieces.size(),
                n                    = static_cast<Index>(rule.points.size());

    points.clear();
    weights.clear();
    values.resize(space.size * n_pieces * n);
    gradients.resize(values.size());
    for (Index p = 0; p < n_pieces; ++p)
      {
        const Simplex triangle = shape.piece(first + p);
        const double  scale =
          is_face ? triangle.side(side).length() : 2 * triangle.measure();
        for (Index q = 0; q < n; ++q)
          {
            const auto [x, y, z] = triangle.from_reference(rule.points[q]);
            points.emplace_back(x, y);
            weights.push_back(scale * rule.weights[q]);
          }

        const Index  m = tables->basis.size, piece = first + p;
        const Matrix table =
          Matrix(Matrix::NullaryExpr(
            space.size,
            m,
            [&](const Index i, const Index j) {
              return shapes((i * pieces.size() + piece) * m + j, 0);
            })) *
          rule.polynomials.transpose();
        const auto &inverse = pieces[piece].inverse;
        for (Index i = 0; i < space.size; ++i)
          for (Index q = 0; q < n; ++q)
            {
              const Index at = (i * n_pieces + p) * n + q;
              values[at]     = table(i, q);
              for (unsigned int d = 0; d < 2; ++d)
                gradients[at][d] = table(i, n + q) * inverse[0][d][0] +
                                   table(i, 2 * n + q) * inverse[1][d][0];
            }
      }
  }

  PolygonValues::PolygonValues(const PolygonDoFHandler &dof_handler,
                               const unsigned int       n_points_1d)
    : PolygonValues(dof_handler, rule_for_pieces(n_points_1d))
  {
  }

  PolygonValues::PolygonValues(const PolygonDoFHandler     &dof_handler,
                               const dealii::Quadrature<2> &rule)
    : PolygonValuesBase(dof_handler, {checked_for_triangle(rule)})
  {
  }

  PolygonFaceValues::PolygonFaceValues(const PolygonDoFHandler     &dof_handler,
                                       const dealii::Quadrature<1> &rule)
    : PolygonValuesBase(dof_handler, rules_for_sides(rule))
  {
  }

  void
  PolygonFaceValues::reinit(const PolygonMesh::Cell &cell,
                            const unsigned int       face)
  {
    const dealii::Point<2>     from = cell.vertex(face);
    const dealii::Tensor<1, 2> along =
      cell.vertex((face + 1) % cell.n_vertices()) - from;
    normal = dealii::Tensor<1, 2>({along[1], -along[0]}) / along.norm();
    evaluate(cell, face);
  }
} // namespace HctVem
