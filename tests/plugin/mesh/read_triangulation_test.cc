#include "support.h"

#include <hct_vem/hct_vem.h>

namespace Testing
{
  double
  length_of(const Triangulation<2>             &mesh,
            const std::set<types::boundary_id> &ids)
  {
    double length = 0;
    for (const auto &face : mesh.active_face_iterators())
      if (face->at_boundary() && ids.count(face->boundary_id()) > 0)
        length += face->measure();
    return length;
  }

  TEST(DistributedReading, NamesTheIdsOfOverlappingGroups)
  {
    SharedMesh<2> plain, overlapping;
    const auto    expected = HctVem::read_triangulation(
                 HCT_VEM_TEST_DATA "/inputs/plate.msh", plain),
               groups = HctVem::read_triangulation(
                 HCT_VEM_TEST_DATA "/inputs/edges_in_two_groups.msh",
                 overlapping);
    EXPECT_EQ(plain.n_active_cells(), 18);
    EXPECT_EQ(expected.boundaries.at("inlet"), std::set<types::boundary_id>{1});
    EXPECT_EQ(expected.boundaries.at("1"), expected.boundaries.at("inlet"));
    EXPECT_EQ(
      expected.regions.begin()->second.count(plain.begin()->material_id()), 1);
    for (const auto &[name, length] : {std::pair("inlet", 1),
                                       std::pair("outlet", 1),
                                       std::pair("side walls", 2)})
      {
        EXPECT_NEAR(
          length_of(plain, expected.boundaries.at(name)), length, 1e-12);
        EXPECT_NEAR(
          length_of(overlapping, groups.boundaries.at(name)), length, 1e-12);
      }
    EXPECT_NEAR(length_of(overlapping, groups.boundaries.at("rim")), 4, 1e-12);
  }

  TEST(Reading, NamesTheFault)
  {
    Triangulation<2> mesh;
    EXPECT_THAT(
      [&] {
        HctVem::read_triangulation(HCT_VEM_TEST_DATA "/inputs/folded.msh",
                                   mesh);
      },
      throws("folded.msh: .* overlap"));
    EXPECT_THAT(
      [&] {
        HctVem::read_triangulation(HCT_VEM_TEST_DATA "/formats/ball.msh", mesh);
      },
      throws("has 3 dimensions"));
    Triangulation<3> solid;
    EXPECT_THAT(
      [&] {
        HctVem::read_triangulation(HCT_VEM_TEST_DATA "/formats/solid_v22.msh",
                                   solid);
      },
      throws("other cells than tetrahedra"));
  }
} // namespace Testing
