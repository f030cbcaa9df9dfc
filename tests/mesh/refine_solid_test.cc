// Properties of a solid's refinement under random marking.

#include <gtest/gtest.h>

#include <random>

#include "mesh/read.h"
#include "mesh/solid/build.h"
#include "mesh/solid/generate.h"
#include "mesh/solid/refine.h"
#include "mesh/subdivision.h"
#include "output/mesh_file.h"

namespace HctVem
{
  /// The volume of the cells with each origin, and the area with each label.
  std::map<std::pair<unsigned int, unsigned int>, double>
  kept_measures(const Mesh &mesh)
  {
    std::map<std::pair<unsigned int, unsigned int>, double> sums;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      sums[{3, mesh.cells[c].origin}] += mesh.measure(c);
    for (const Face &face : mesh.find_faces())
      for (const Simplex &triangle : face.triangles)
        sums[{2, face.label}] += triangle.measure();
    return sums;
  }

  double
  least_roundness(const Mesh &mesh)
  {
    double least = 1;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      least = std::min(
        least, mesh.measure(c) / std::pow(mesh.polytope(c).diameter(), 3));
    return least;
  }

  using SolidRefinement = testing::TestWithParam<unsigned int>;

  INSTANTIATE_TEST_SUITE_P(Seeds, SolidRefinement, testing::Range(0U, 6U));

  TEST_P(SolidRefinement, KeepsGroupsAndBoundsShapesAndFaces)
  {
    const unsigned int seed = GetParam();
    RawMesh    raw = read_mesh_file(HCT_VEM_TEST_DATA "/cases/ball.msh");
    const Mesh coarse =
      seed == 0 ?
        build_solid(raw, false) :
      seed == 1 ?
        generate_solid(Geometry::fichera, 1) :
        generate_solid(Geometry::voronoi_cube, 1, {20, 20 * (seed % 2), seed});

    std::mt19937   random(seed);
    const Position focus = coarse.vertices[random() % coarse.vertices.size()];
    Mesh           mesh  = coarse;
    for (unsigned int cycle = 0; cycle < 12; ++cycle)
      {
        std::vector<bool> marked;
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          marked.push_back(random() % mesh.cells.size() < 3 ||
                           norm(mesh.polytope(c).centroid() - focus) <
                             mesh.polytope(c).diameter());
        std::vector<unsigned int> parents;
        const Mesh fine = refine_solid(mesh, marked, {}, parents);
        for (std::size_t c = 0; c < fine.cells.size(); ++c)
          {
            ASSERT_LT(fine.measure(c),
                      (marked[parents[c]] ? 0.51 : 1.01) *
                        mesh.measure(parents[c]));
            ASSERT_LE(fine.n_sides(c), seed < 2 ? 4 : 40);
          }
        mesh = fine;
      }
    EXPECT_GT(least_roundness(mesh), 0.25 * least_roundness(coarse));
    auto sums = kept_measures(mesh);
    for (const auto &[key, sum] : kept_measures(coarse))
      EXPECT_NEAR(sums[key], sum, 1e-11);

    // The reader checks that the cells fit together.
    raw          = parse_mesh(to_mesh_file(mesh).text);
    raw.is_saved = false;
    EXPECT_EQ(build_solid(raw, false).size().n_unknowns(3),
              mesh.size().n_unknowns(3));
    EXPECT_TRUE(raw.notes.empty());
  }

  TEST(Subdivision, GivesAConformingMeshWithTheSameGroups)
  {
    RawMesh    raw    = read_mesh_file(HCT_VEM_TEST_DATA "/cases/ball.msh");
    const Mesh coarse = build_solid(raw, false), fine = subdivide(coarse);
    auto       sums = kept_measures(fine);
    for (const auto &[key, sum] : kept_measures(coarse))
      EXPECT_NEAR(sums[key], sum, 1e-11);
    EXPECT_EQ(fine.size().entities, coarse.size().refined(1).entities);

    // All cells list the ends of an edge alike.
    std::map<unsigned int, std::array<unsigned int, 2>> edges;
    for (std::size_t c = 0; c < fine.cells.size(); ++c)
      for (unsigned int e = 0; e < 6; ++e)
        {
          const auto [from, to] = fine.split(c).edges[e];
          const std::array ends{fine.corner(c, from), fine.corner(c, to)};
          ASSERT_EQ(edges.try_emplace(fine.edge(c, e), ends).first->second,
                    ends);
        }
  }

  TEST(Subdivision, KeepsTheShapesOfTiles)
  {
    const Mesh coarse = generate_solid(Geometry::fichera, 1);
    EXPECT_NEAR(least_roundness(subdivide(subdivide(subdivide(coarse)))),
                least_roundness(coarse),
                1e-14);
  }

  TEST(UniformSolidRefinement, KeepsTheShapesOfTetrahedra)
  {
    const Mesh                coarse = generate_solid(Geometry::fichera, 1);
    std::vector<unsigned int> parents;
    const Mesh                fine =
      refine_solid(refine_solid(coarse, {}, {}, parents), {}, {}, parents);
    EXPECT_EQ(fine.size().n_unknowns(4),
              coarse.size().refined(2).n_unknowns(4));
    EXPECT_GT(least_roundness(fine), 0.99 * least_roundness(coarse));
  }
} // namespace HctVem
