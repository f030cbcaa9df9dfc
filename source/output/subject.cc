#include "output/subject.h"

#include "problem/elasticity.h"

namespace HctVem
{
  Subject::Subject(const Solution &solution)
    : solution(solution)
  {
    if (!Elasticity::is(*solution.problem.equation))
      return;

    const LocalMesh &mesh   = solution.mesh;
    const Method    &method = solution.method;
    const Points     nodes  = method.unknowns.nodes(mesh.dim);
    const Sampler    sampler(method, nodes);
    const Matrix     interpolation =
      orthonormal_interpolation(mesh.dim, method.piece_degree, nodes);

    CellVectors &colours =
      own_colours.emplace(solution.components[0].coefficients);
    const Eigen::ArrayXXd lengths =
      mesh.evaluate(1, [&](const CellBatch &cells) -> Batch {
        const CellPoints points(cells, method.pieces(cells), sampler.points);
        VectorBatch      u;
        for (const Solution::Component &component : solution.components)
          u.push_back(sampler.values(component.coefficients[cells]));
        const Batch length = dot(u, u).sqrt();
        colours[cells]     = apply_to_blocks(
          interpolation,
          solution.eigenvalue ?
                length :
                solution.output(sampler, points)[Elasticity::von_mises]);
        return length.colwise().maxCoeff();
      });

    // 1, 2 or 5 times a power of ten. Round-off is not magnified.
    const Bounds bounds  = mesh.whole_bounds();
    const double longest = mesh.communicator.max(
                   lengths.size() > 0 ? lengths.maxCoeff() : 0),
                 wanted = 0.1 * bounds.diameter() / longest,
                 power  = std::pow(10, std::floor(std::log10(wanted)));
    magnification       = solution.eigenvalue ? 0.7 * wanted :
                          wanted > 1e13       ? 1 :
                                                power * (wanted >= 5 * power ? 5 :
                                                         wanted >= 2 * power ? 2 :
                                                                               1);
    reach               = magnification * longest;
  }
} // namespace HctVem
