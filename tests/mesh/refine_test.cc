// Properties of refinement under random marking.

#include "mesh/plane/refine.h"

#include <gtest/gtest.h>

#include <map>
#include <random>

#include "mesh/generate.h"
#include "mesh/marking.h"
#include "mesh/plane/adjacency.h"
#include "mesh/plane/build.h"
#include "mesh/read.h"
#include "output/mesh_file.h"

namespace HctVem
{
  /// What refinement must keep: the area of each region and the length of each
  /// boundary group.
  std::map<std::string, double>
  measures_by_group(const Mesh &mesh)
  {
    std::map<std::string, double> sums;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      {
        for (const unsigned int group : mesh.regions.sets[mesh.cells[c].region])
          sums[mesh.regions.groups[group].title()] += mesh.polygon(c).area();
        for (unsigned int s = 0; s < mesh.n_corners(c); ++s)
          if (mesh.side(c, s).label != none)
            for (const unsigned int group :
                 mesh.boundaries.sets[mesh.side(c, s).label])
              sums[mesh.boundaries.groups[group].title()] +=
                mesh.segment(c, s).length();
      }
    return sums;
  }

  double
  smallest_angle(const Mesh &mesh)
  {
    double angle = M_PI;
    for (std::size_t c = 0; c < mesh.cells.size(); ++c)
      for (unsigned int s = 0; s < mesh.n_corners(c); ++s)
        {
          const auto     corners = mesh.polygon(c);
          const Position a       = corners[s + 1] - corners[s],
                         b       = corners[s + corners.size() - 1] - corners[s];
          angle = std::min(angle, std::atan2(cross(a, b), dot(a, b)));
        }
    return angle;
  }

  void
  expect_refinement_of(const Mesh &coarse, const Mesh &fine)
  {
    // A hanging node would leave an inner side without a twin.
    const auto twins = Adjacency(fine).twins;
    for (std::size_t side = 0; side < twins.size(); ++side)
      ASSERT_EQ(twins[side] == none, fine.at_boundary(fine.sides[side]));

    auto sums = measures_by_group(fine);
    for (const auto &[group, sum] : measures_by_group(coarse))
      EXPECT_NEAR(sums[group], sum, 1e-11) << group;
    EXPECT_GT(smallest_angle(fine), 0.45 * smallest_angle(coarse));
  }

  class Refinement : public testing::TestWithParam<unsigned int>
  {
  protected:
    Refinement()
    {
      const std::array<const char *, 3> files{
        {"/inputs/edges_in_two_groups.msh",
         "/../../prm/meshes/wall.msh",
         "/../../prm/meshes/bracket.msh"}};
      coarse = GetParam() % 4 == 3 ?
                 generate_mesh(Geometry::l_shape, 1) :
                 build_mesh(read_mesh_file(std::string(HCT_VEM_TEST_DATA) +
                                           files[GetParam() % 4]));
      sort_mesh(coarse);
    }

    Mesh coarse;
  };

  INSTANTIATE_TEST_SUITE_P(Seeds, Refinement, testing::Range(0U, 12U));

  TEST_P(Refinement, ByBisectionKeepsConformityGroupsAndAngles)
  {
    std::mt19937 random(GetParam());
    Mesh         mesh = coarse;
    start_from_longest_sides(mesh);
    const Position focus = mesh.vertices[random() % mesh.vertices.size()];
    for (unsigned int cycle = 0; cycle < 25; ++cycle)
      {
        std::vector<bool> marked;
        for (std::size_t c = 0; c < mesh.cells.size(); ++c)
          marked.push_back(random() % mesh.cells.size() < 10 ||
                           norm(mesh.polygon(c).centroid() - focus) <
                             mesh.polygon(c).diameter());
        const std::size_t at_least =
          mesh.cells.size() + std::count(marked.begin(), marked.end(), true);
        mesh = refine_marked(mesh, marked);
        ASSERT_GE(mesh.cells.size(), at_least);
        expect_refinement_of(coarse, mesh);
      }

    const Mesh read_back = build_mesh(parse_mesh(to_mesh_file(mesh).text));
    EXPECT_EQ(read_back.cells.size(), mesh.cells.size());
    expect_refinement_of(coarse, read_back);
  }

  TEST_P(Refinement, UniformlyKeepsShapes)
  {
    const Mesh fine = refine_uniformly(coarse);
    expect_refinement_of(coarse, fine);
    EXPECT_NEAR(smallest_angle(fine), smallest_angle(coarse), 1e-12);
    EXPECT_EQ(fine.size().n_unknowns(3),
              coarse.size().refined(1).n_unknowns(3));
  }

  TEST(Marking, TakesTheFewestCellsAndTheirTies)
  {
    EXPECT_EQ(mark_bulk({1, 5, 3, 1}, 0.5),
              std::vector<bool>({false, true, false, false}));
    EXPECT_EQ(mark_bulk({1, 5, 3, 1}, 0.6),
              std::vector<bool>({false, true, true, false}));
    EXPECT_EQ(mark_bulk({2, 2 - 1e-12, 1}, 0.1),
              std::vector<bool>({true, true, false}));
  }
} // namespace HctVem
