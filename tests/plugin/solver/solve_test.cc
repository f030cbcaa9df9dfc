// The fast path against plain assembly with FEValues, and against Lagrange's
// elements.

#include "support.h"

#include <deal.II/dofs/dof_renumbering.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/sparse_direct.h>
#include <deal.II/numerics/vector_tools_boundary.h>

#include <hct_vem/hct_vem.h>

#include <future>

namespace Testing
{
  using HctVem::EllipticProblem;
  using Formula = ScalarFunctionFromFunctionObject<2>;

  double
  value_of(const Function<2> *function, const Point<2> &p)
  {
    return function != nullptr ? function->value(p) : 0;
  }

  Tensor<2, 2>
  diffusion_of(const EllipticProblem &problem, const Point<2> &p)
  {
    if (problem.diffusion == nullptr)
      return unit_symmetric_tensor<2>();
    const auto k = [&](const unsigned int c) {
      return problem.diffusion->value(p, c);
    };
    return Tensor<2, 2>({{k(0), k(1)}, {k(1), k(2)}});
  }

  /// Add (K grad u, grad v) + (c u, v) and (f, v). On a face, K is zero.
  void
  add_terms(const FEValuesBase<2>                               &values,
            const std::function<Tensor<2, 2>(const Point<2> &)> &k,
            const Function<2>                                   *c,
            const Function<2>                                   *f,
            FullMatrix<double>                                  &matrix,
            Vector<double>                                      &load)
  {
    for (const unsigned int q : values.quadrature_point_indices())
      {
        const Point<2>    &p         = values.quadrature_point(q);
        const Tensor<2, 2> diffusion = k(p);
        const double       reaction = value_of(c, p), source = value_of(f, p);
        for (const unsigned int i : values.dof_indices())
          {
            load(i) += source * values.shape_value(i, q) * values.JxW(q);
            const Tensor<1, 2> flux = diffusion * values.shape_grad(i, q);
            for (const unsigned int j : values.dof_indices())
              matrix(i, j) += (flux * values.shape_grad(j, q) +
                               reaction * values.shape_value(i, q) *
                                 values.shape_value(j, q)) *
                              values.JxW(q);
          }
      }
  }

  /// The textbook way, with any element.
  Vector<double>
  solve_plainly(const DoFHandler<2> &dofs, const EllipticProblem &problem)
  {
    AffineConstraints<double> constraints;
    VectorTools::interpolate_boundary_values(
      linear_mapping(), dofs, problem.dirichlet, constraints);
    constraints.close();
    SparsityPattern pattern;
    make_pattern(dofs, pattern);
    SparseMatrix<double> matrix(pattern);
    Vector<double>       solution(dofs.n_dofs());

    const FiniteElement<2> &fe    = dofs.get_fe();
    const UpdateFlags       flags = update_values | update_gradients |
                              update_quadrature_points | update_JxW_values;
    FEValues<2>     values(fe, HctVem::QHCT<2>(fe.degree + 2), flags);
    FEFaceValues<2> face_values(fe, QGauss<1>(fe.degree + 2), flags);
    std::vector<types::global_dof_index> indices(fe.n_dofs_per_cell());
    for (const auto &cell : dofs.active_cell_iterators())
      {
        FullMatrix<double> cell_matrix(indices.size());
        Vector<double>     load(indices.size());
        values.reinit(cell);
        add_terms(
          values,
          [&](const Point<2> &p) { return diffusion_of(problem, p); },
          problem.reaction,
          problem.source,
          cell_matrix,
          load);
        for (const unsigned int face : cell->face_indices())
          if (const auto robin =
                problem.robin.find(cell->face(face)->boundary_id());
              robin != problem.robin.end())
            {
              face_values.reinit(cell, face);
              add_terms(
                face_values,
                [](const Point<2> &) { return Tensor<2, 2>(); },
                robin->second.alpha,
                robin->second.value,
                cell_matrix,
                load);
            }
        cell->get_dof_indices(indices);
        constraints.distribute_local_to_global(
          cell_matrix, load, indices, matrix, solution);
      }
    SparseDirectUMFPACK().solve(matrix, solution);
    constraints.distribute(solution);
    return solution;
  }

  class FastPath : public testing::TestWithParam<unsigned int>
  {
  protected:
    FastPath()
      : source(3, 1)
      , data(3, 2)
      , dofs(mesh)
    {
      problem.source = &source;
      for (types::boundary_id id = 0; id < 4; ++id)
        problem.dirichlet[id] = &data;
    }

    Vector<double>
    solve(const unsigned int degree, const unsigned int n)
    {
      make_irregular_square(mesh, n, degree);
      dofs.distribute_dofs(HctVem::FE_HCTVirtual<2>(degree));
      DoFRenumbering::Cuthill_McKee(dofs);
      Vector<double> solution;
      info = HctVem::solve(dofs, problem, solution);
      return solution;
    }

    void
    expect_plain_solution(const unsigned int degree, const unsigned int n)
    {
      Vector<double> difference = solve(degree, n);
      const double   size       = difference.linfty_norm();
      difference -= solve_plainly(dofs, problem);
      EXPECT_LT(difference.linfty_norm(), 2e-11 * size);
    }

    const RandomPolynomial<2> source;
    const RandomPolynomial<2> data;
    EllipticProblem           problem;
    HctVem::SolveInfo         info;
    Triangulation<2>          mesh;
    DoFHandler<2>             dofs;
  };

  INSTANTIATE_TEST_SUITE_P(AllDegrees, FastPath, testing::Range(1U, 11U));

  TEST_P(FastPath, EqualsPlainAssemblyForPoisson)
  {
    expect_plain_solution(GetParam(), 3);
  }

  TEST_P(FastPath, EqualsPlainAssemblyForConstantCoefficients)
  {
    const Functions::ConstantFunction<2> tensor(std::vector{3., -1., 0.7}),
      reaction(GetParam() % 2 == 0 ? 5. : -2.);
    problem.diffusion = &tensor;
    problem.reaction  = &reaction;
    expect_plain_solution(GetParam(), 3);
  }

  TEST_P(FastPath, EqualsPlainAssemblyForVariableCoefficients)
  {
    const FunctionFromFunctionObjects<2> tensor(
      {[](const Point<2> &p) { return 2 + p[0] * p[1]; },
       [](const Point<2> &p) { return p[0] - 0.5; },
       [](const Point<2> &p) { return 1 + p[1] * p[1]; }});
    const Formula positive(
      [](const Point<2> &p) { return 1 + p[0] + 2 * p[1]; });
    problem.diffusion = &tensor;
    problem.reaction  = &positive;
    problem.dirichlet = {{0, &data}};
    problem.robin     = {{1, {&positive, &data}}, {2, {nullptr, &source}}};
    expect_plain_solution(GetParam(), 3);
  }

  TEST_F(FastPath, EqualsPlainAssemblyWithConjugateGradients)
  {
    expect_plain_solution(3, 50);
    EXPECT_FALSE(info.is_direct);
  }

  TEST_F(FastPath, OfDegreeOneIsLagrange)
  {
    const Vector<double> ours = solve(1, 6);
    DoFHandler<2>        lagrange(mesh);
    lagrange.distribute_dofs(FE_SimplexP<2>(1));
    const Vector<double> theirs = solve_plainly(lagrange, problem);
    for (auto a = dofs.begin_active(), b = lagrange.begin_active();
         a != dofs.end();
         ++a, ++b)
      for (unsigned int v = 0; v < 3; ++v)
        EXPECT_NEAR(ours[a->vertex_dof_index(v, 0)],
                    theirs[b->vertex_dof_index(v, 0)],
                    1e-13);
  }

  TEST_F(FastPath, OfDegreeTwoHasTheEdgeValuesOfLagrangeOnTheSplitMesh)
  {
    const Vector<double> ours = solve(2, 5);

    std::vector<Point<2>>    vertices = mesh.get_vertices();
    std::vector<CellData<2>> parts;
    for (const auto &cell : mesh.active_cell_iterators())
      {
        for (unsigned int s = 0; s < 3; ++s)
          parts.push_back(
            triangle({{cell->vertex_index(s),
                       cell->vertex_index((s + 1) % 3),
                       static_cast<unsigned int>(vertices.size())}}));
        vertices.push_back(
          (cell->vertex(0) + cell->vertex(1) + cell->vertex(2)) / 3);
      }
    Triangulation<2> split;
    split.create_triangulation(vertices, parts, {});
    DoFHandler<2> lagrange(split);
    lagrange.distribute_dofs(FE_SimplexP<2>(2));
    const Vector<double> theirs = solve_plainly(lagrange, problem);

    auto part = lagrange.begin_active();
    for (const auto &cell : dofs.active_cell_iterators())
      for (unsigned int s = 0; s < 3; ++s, ++part)
        {
          EXPECT_NEAR(ours[cell->vertex_dof_index(s, 0)],
                      theirs[part->vertex_dof_index(0, 0)],
                      1e-13);
          EXPECT_NEAR(ours[cell->line(s)->dof_index(0)],
                      theirs[part->line(0)->dof_index(0)],
                      1e-13);
        }
  }

  TEST_F(FastPath, ServesSeveralThreadsAndLeavesTheErrorStreamAlone)
  {
    const Vector<double> expected = solve(3, 8);
    std::streambuf      *buffer   = std::cerr.rdbuf();
    const auto           work     = [&] {
      Vector<double> solution;
      for (unsigned int repetition = 0; repetition < 20; ++repetition)
        HctVem::solve(dofs, problem, solution);
      return solution;
    };

    std::vector<std::future<Vector<double>>> results;
    for (unsigned int thread = 0; thread < 3; ++thread)
      results.push_back(std::async(std::launch::async, work));
    for (auto &result : results)
      {
        while (result.wait_for(std::chrono::microseconds(50)) !=
               std::future_status::ready)
          ASSERT_EQ(std::cerr.rdbuf(), buffer);
        EXPECT_LT((result.get() -= expected).linfty_norm(), 1e-13);
      }
  }

  TEST_F(FastPath, RefusesBadProblems)
  {
    Vector<double> solution = solve(2, 2);
    const auto     again    = [&] { HctVem::solve(dofs, problem, solution); };
    problem.neumann         = {{1, &data}};
    EXPECT_THAT(again, throws("two conditions"));
    problem.neumann = {{7, &data}};
    EXPECT_THAT(again, throws("no boundary id 7"));
    problem.neumann.clear();
    problem.dirichlet.clear();
    EXPECT_THAT(again, throws("imbalance"));
    mesh.begin_active()->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
    dofs.distribute_dofs(FE_HCTVirtual<2>(2));
    EXPECT_THAT(again, throws("hanging nodes"));
    dofs.distribute_dofs(FE_SimplexP<2>(2));
    EXPECT_THAT(again, throws("FE_HCTVirtual"));
  }
} // namespace Testing
