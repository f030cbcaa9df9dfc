#include "problem/problem.h"

#include "base/error.h"
#include "base/text.h"
#include "mesh/local_mesh.h"
#include "space/rules.h"

namespace HctVem
{
  namespace
  {
    /// Of Gauss's elimination. The determinant may leave the range of numbers.
    Batch
    smallest_pivot(const TensorBatch &k)
    {
      if (k.size() == 1)
        return k[0];
      const Batch second = k[2] - k[1] * (k[1] / k[0]);
      if (k.size() == 3)
        return k[0].min(second);
      const Batch mixed = k[4] - k[1] * (k[3] / k[0]);
      return k[0].min(second).min(k[5] - k[3] * (k[3] / k[0]) -
                                  mixed * (mixed / second));
    }
  } // namespace

  bool
  Problem::is_poisson() const
  {
    for (std::size_t c = 0; c < diffusion.size(); ++c)
      if (!diffusion[c].equals(c == 0 || c == 2 || c == 5 ? 1 : 0))
        return false;
    return reaction.equals(0) && points.empty();
  }

  bool
  Problem::has_constant_diffusion_on(const CellBatch &cells) const
  {
    return std::all_of(
      diffusion.begin(), diffusion.end(), [&](const auto &field) {
        return field.is_constant_on(cells);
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
    if (diffusion.empty())
      return TensorBatch(1, Batch::Zero(points.size(), n_lanes));

    TensorBatch k;
    for (const RegionalField &component : diffusion)
      k.push_back(!k.empty() && component.fields == diffusion[0].fields ?
                    k[0] :
                    component.values(points));

    if (const Batch pivots = smallest_pivot(k); !(pivots > 0).all())
      {
        const auto [q, lane, place] = find_violation(pivots > 0, points);
        const unsigned int region   = points.cells.cell(lane).region;
        const std::string &name     = diffusion[0].fields[region]->name;
        if (diffusion[0].fields[region] == diffusion.back().fields[region])
          refuse(name,
                 " is not positive at ",
                 place,
                 ", where it is ",
                 k[0](q, lane),
                 ".");

        const unsigned int       dim = points.pieces.dim();
        std::vector<std::string> values;
        for (unsigned int i = 0; i < dim; ++i)
          for (unsigned int j = i; j < dim; ++j)
            values.push_back(concatenate(k[packed(j, i)](q, lane)));
        refuse(name,
               " is not positive definite at ",
               place,
               ", where it is ",
               join(values, "; "),
               ". The order is ",
               tensor_order(dim),
               ".");
      }
    return k;
  }

  void
  Problem::check(const LocalMesh &mesh) const
  {
    // Assembly checks every point that it uses. This is the early warning.
    const Matrix      reference = barycentric(simplex_rule(mesh.dim, 4).points);
    const std::size_t n         = mesh.batches.size();
    for (std::size_t batch = 0; batch < n; batch += 1 + n / 500)
      {
        const CellBatch  cells  = mesh.batch(batch);
        const Pieces    &pieces = cells.pieces();
        const CellPoints points(cells, pieces, reference);
        diffusion_values(points);
        if (n_eigenvalues > 0)
          density_values(points);
        for (const RegionalField *field : {&reaction, &source, &exact_solution})
          if (field->is_given())
            field->values(points);
        for (const RegionalField &component : exact_gradient)
          component.values(points);
      }

    const Points with_corners = lattice(mesh.dim - 1, 2),
                 inside{{0.1, 0.8}, {0.9, 0.05}};
    for (const Face &face : mesh.faces)
      {
        const BoundaryCondition &condition = conditions[face.label];
        for (const FieldPointer &field : {condition.value, condition.alpha})
          if (field)
            values_on(
              *field, face, condition.is_dirichlet ? with_corners : inside);
      }
  }

} // namespace HctVem
