#include "problem/problem.h"

#include "base/error.h"
#include "mesh/local_mesh.h"
#include "space/rules.h"

namespace HctVem
{
  bool
  Problem::is_poisson() const
  {
    return diffusion[0].equals(1) && diffusion[1].equals(0) &&
           diffusion[2].equals(1) && reaction.equals(0) && points.empty();
  }

  bool
  Problem::has_constant_diffusion_on(const CellBatch &cells) const
  {
    return std::all_of(
      diffusion.begin(), diffusion.end(), [&](const auto &field) {
        return !field.is_given() || field.is_constant_on(cells);
      });
  }

  Batch
  Problem::density_values(const CellPoints &points) const
  {
    Batch values = density.values(points);
    if (values.minCoeff() <= 0)
      {
        const auto [q, lane, position] = find_violation(values > 0, points);
        refuse(density.fields[points.cells.cell(lane).region]->name,
               " is not positive at ",
               position,
               ", where it is ",
               values(q, lane),
               ".");
      }
    return values;
  }

  Problem
  Problem::mass() const
  {
    Problem result;
    result.reaction = density;
    result.source.fields.assign(density.fields.size(),
                                constant_field("zero", 0));
    return result;
  }

  TensorBatch
  Problem::diffusion_values(const CellPoints &points) const
  {
    TensorBatch k;
    if (!diffusion[0].is_given())
      {
        k.fill(Batch::Zero(points.size(), n_lanes));
        return k;
      }

    k[0] = diffusion[0].values(points);
    k[1] = diffusion[1].values(points);
    k[2] = diffusion[2].fields == diffusion[0].fields ?
             k[0] :
             diffusion[2].values(points);

    // The second pivot, since the determinant may leave the range of numbers.
    const Batch pivots = k[0].min(k[2] - k[1] * (k[1] / k[0]));
    if (k[0].minCoeff() <= 0 || pivots.minCoeff() <= 0)
      {
        const auto [q, lane, position] =
          find_violation(k[0] > 0 && pivots > 0, points);
        const unsigned int region = points.cells.cell(lane).region;
        const std::string &name   = diffusion[0].fields[region]->name;
        if (diffusion[0].fields[region] == diffusion[2].fields[region])
          refuse(name,
                 " is not positive at ",
                 position,
                 ", where it is ",
                 k[0](q, lane),
                 ".");
        refuse(name,
               " is not positive definite at ",
               position,
               ", where it is ",
               k[0](q, lane),
               "; ",
               k[1](q, lane),
               "; ",
               k[2](q, lane),
               ". The order is kxx; kxy; kyy.");
      }
    return k;
  }

  void
  Problem::check(const LocalMesh &mesh) const
  {
    // Assembly checks every point that it uses. This is the early warning.
    const Matrix      reference = barycentric(triangle_rule(4).points);
    const std::size_t n         = mesh.batches.size();
    for (std::size_t batch = 0; batch < n; batch += 1 + n / 500)
      {
        const CellBatch  cells  = mesh.batch(batch);
        const Pieces     pieces = cells.pieces();
        const CellPoints points(cells, pieces, reference);
        diffusion_values(points);
        if (n_eigenvalues > 0)
          density_values(points);
        for (const RegionalField *field : {&reaction,
                                           &source,
                                           &exact_solution,
                                           &exact_gradient[0],
                                           &exact_gradient[1]})
          if (field->is_given())
            field->values(points);
      }

    for (const Face &face : mesh.faces)
      {
        const BoundaryCondition &condition = conditions[face.label];
        for (const FieldPointer &field : {condition.value, condition.alpha})
          if (field)
            values_on(*field,
                      face.edge,
                      condition.is_dirichlet ? std::vector<double>{0, 0.5, 1} :
                                               std::vector<double>{0.1, 0.9});
      }
  }

  Batch
  smallest_eigenvalue(const TensorBatch &tensor)
  {
    const Batch trace = tensor[0] + tensor[2];
    const Batch xx = tensor[0] / trace, xy = tensor[1] / trace,
                yy = tensor[2] / trace;
    return trace * (xx * yy - xy.square()) /
           (0.5 + (0.25 * (xx - yy).square() + xy.square()).sqrt());
  }

  VectorBatch
  operator*(const TensorBatch &tensor, const VectorBatch &vector)
  {
    return {{tensor[0] * vector[0] + tensor[1] * vector[1],
             tensor[1] * vector[0] + tensor[2] * vector[1]}};
  }
} // namespace HctVem
