#include "support.h"

#include <deal.II/numerics/data_postprocessor.h>

namespace Testing
{
  struct OpenDataOut : HctVem::DataOutHCT
  {
    using DataOutHCT::get_patches;
  };

  class SlopeOfSecond : public DataPostprocessorScalar<2>
  {
  public:
    SlopeOfSecond()
      : DataPostprocessorScalar<2>("slope", update_gradients)
    {
    }

    void
    evaluate_vector_field(const DataPostprocessorInputs::Vector<2> &inputs,
                          std::vector<Vector<double>> &output) const override
    {
      for (std::size_t q = 0; q < output.size(); ++q)
        output[q][0] = inputs.solution_gradients[q][1][0];
    }
  };

  TEST(DistributedDataOut, CoversTheMeshWithTheHighOrderSolution)
  {
    std::mt19937 random(1);
    SharedMesh   mesh;
    make_irregular_square(mesh, 2, 1);
    refine_randomly(mesh, random);
    DoFHandler<2> dofs(mesh);
    dofs.distribute_dofs(FESystem<2>(FE_HCTVirtual<2>(5), 2));
    const RandomPolynomial               a(5, 1), b(5, 2);
    const FunctionFromFunctionObjects<2> field(
      {[&](const Point<2> &p) { return a.value(p); },
       [&](const Point<2> &p) { return b.value(p); }});
    const Vector<double> unknowns = interpolated(dofs, field);
    Vector<float>        areas(mesh.n_active_cells());
    for (const auto &cell : mesh.active_cell_iterators())
      areas[cell->active_cell_index()] = static_cast<float>(cell->measure());

    const SlopeOfSecond slope;
    OpenDataOut         data_out;
    data_out.attach_dof_handler(dofs);
    data_out.add_data_vector(unknowns, std::vector<std::string>{"a", "b"});
    data_out.add_data_vector(unknowns, slope);
    data_out.add_data_vector(areas, "area");
    data_out.build_patches();

    double total = 0;
    for (const auto &patch : data_out.get_patches())
      {
        const double area =
          cross_product_2d(patch.vertices[2] - patch.vertices[0]) *
          (patch.vertices[1] - patch.vertices[0]) / 2;
        total += area;
        EXPECT_NEAR(75 * area, patch.data(3, 0), 1e-7);
        for (unsigned int v = 0; v < 3; ++v)
          {
            EXPECT_NEAR(patch.data(0, v), a.value(patch.vertices[v]), 1e-6);
            EXPECT_NEAR(patch.data(1, v), b.value(patch.vertices[v]), 1e-6);
            EXPECT_NEAR(
              patch.data(2, v), b.gradient(patch.vertices[v])[0], 1e-6);
          }
      }
    EXPECT_NEAR(
      Utilities::MPI::sum(total, HctVem::communicator_of(dofs)), 1, 1e-11);

    std::ostringstream file;
    data_out.write_vtu(file);
    EXPECT_THAT(
      file.str(),
      testing::HasSubstr("NumberOfCells=\"" +
                         std::to_string(data_out.get_patches().size())));
  }

  TEST(DataOut, FillsTetrahedraWithRightHandedOnes)
  {
    struct : HctVem::DataOutPieces<3>
    {
      using DataOutPieces::get_patches;
    } data_out;
    Triangulation<3> mesh;
    make_irregular_cube(mesh, 2, 1);
    DoFHandler<3> dofs(mesh);
    dofs.distribute_dofs(FE_HCTVirtual<3>(4));
    const RandomPolynomial<3> polynomial(4, 1);
    const Vector<double>      unknowns = interpolated(dofs, polynomial);
    data_out.add_data_vector(dofs, unknowns, "u");
    data_out.build_patches(2);

    ASSERT_EQ(data_out.get_patches().size(), 40 * 4 * 8);
    double total = 0;
    for (const auto &patch : data_out.get_patches())
      {
        const auto  &p = patch.vertices;
        const double volume =
          cross_product_3d(p[1] - p[0], p[2] - p[0]) * (p[3] - p[0]) / 6;
        EXPECT_GT(volume, 0);
        total += volume;
        for (unsigned int v = 0; v < 4; ++v)
          EXPECT_NEAR(patch.data(0, v), polynomial.value(p[v]), 1e-6);
      }
    EXPECT_NEAR(total, 1, 1e-10);
    data_out.clear();
  }
} // namespace Testing
