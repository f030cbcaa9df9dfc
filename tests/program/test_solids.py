"""The method in three dimensions: exactness, orders and each kind of data."""
import itertools
import math

from solids import PARTS, SIDES, Solid
from support import ProgramTest, rate, select

U = "sin(x+2*y-z)"
SMOOTH = dict(exact=U, source=f"6*{U}", gradient="; ".join(
    f"{factor}*cos(x+2*y-z)" for factor in [1, 2, -1]))


def general_problem(u, slope, curvature):
    """For a function of x + 2 y - z: a variable tensor K, a reaction and all
    three kinds of condition."""
    flux = f"{slope}*(nx*(2.75+x) + ny*(6.5+2*y*z) + nz*(-2.75-x*y))"
    return dict(
        diffusion="2+x; 0.5; 0.25; 3+y*z; 0; 3+x*y", reaction="1+x", exact=u,
        source=f"(1+x)*{u} - (18.5+x+4*y*z+x*y)*{curvature} - (1+2*z)*{slope}",
        dirichlet=f"left, bottom: {u}", neumann=f"right, front: {flux}",
        robin=f"top, back: 1+x; {flux} + (1+x)*{u}")


GENERAL = general_problem(U, "cos(x+2*y-z)", f"(-{U})")


def polynomial(k):
    def power(n):
        return f"((x+2*y-z+0.3)/3)^{max(n, 0)}"

    return dict(degree=k, exact=power(k),
                source=f"-{k * (k - 1)}*6/9*{power(k - 2)}")


class Space(ProgramTest):
    def assert_exact(self, cases):
        """Each is a degree and the settings of a mesh."""
        runs = self.solve_each([polynomial(k) | mesh for k, mesh in cases],
                               tolerance=1e-13)
        for number, run in enumerate(runs):
            self.assertLess(run["h1_error"], 1e-9, f"case {number}")

    def test_polynomials_on_the_standard_cells(self):
        self.assert_exact(
            (k, dict(mesh=Solid.cube("mixed", 2, shake))) for k, shake in
            zip([1, 2, 3, 4, 5, 6, 1, 2], [0.2, 0] * 3 + [0, 0.2]))

    def test_polynomials_on_random_cells(self):
        def case(seed):
            kind = ["tetrahedra", "hexahedra", "mixed"][seed // 6]
            mesh = Solid.cube(kind, 2 + seed // 6 % 2, 0.2 * (seed % 2), seed)
            return (1 + seed % 6 % (6 if seed < 6 else 4),
                    dict(mesh=mesh.agglomerates(7, seed).shuffled(seed)))

        self.assert_exact(map(case, range(18)))

    def test_polynomials_with_tiny_edges_and_hanging_nodes(self):
        self.assert_exact(itertools.product(range(1, 5), [
            dict(geometry="Voronoi cube", cells=20, lloyd=0),
            dict(mesh=Solid.octree(4))]))

    def test_polynomials_on_a_cell_with_an_empty_kernel(self):
        fine = Solid.cube("hexahedra", 3, 0)
        hook = {(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (2, 1, 0),
                (2, 1, 1), (0, 2, 0)}
        cells = dict(zip(itertools.product(range(3), repeat=3), fine.cells))
        mesh = Solid(fine.points, [cells[index] for index in sorted(hook)])
        mesh = mesh.agglomerates(7, 0)
        self.assertEqual(len(mesh.cells), 1)
        self.assert_exact((k, dict(mesh=mesh)) for k in [1, 2, 3])

    def test_polynomials_on_thin_cells_with_twisted_sides(self):
        self.assert_exact((2, dict(mesh=Solid.cube("hexahedra", 4).moved(
            lambda x, y, z: (x, y, height * z)))) for height in [1e-2, 1e-3])

    def test_polynomials_where_rounding_warps_the_faces(self):
        # What is left of a tetrahedron when ParaView clips it.
        wedge = Solid([(0.6, 0.3, 0.2), (0.6, 0.2, 0.3), (0.569, 0.2, 0.3),
                       (0.59483337, 0.20516667, 0.3),
                       (0.59483337, 0.3, 0.20516667),
                       (0.56900005, 0.26900005, 0.23099998)],
                      [(0, 5, 4, 1, 2, 3)])
        meshes = [wedge] + [
            Solid.cube(kind, 3, 0).agglomerates(5, seed).turned(seed, 0.4)
            for seed, kind in enumerate(PARTS)]
        self.assert_exact((2, dict(mesh=mesh.rounded())) for mesh in meshes)

    def assert_orders(self, coarse, fine):
        for runs in zip(coarse, fine, strict=True):
            k = runs[0]["degree"]
            with self.subTest(k=k):
                self.assertGreater(rate(runs, "l2_error"), k + 1 - 0.35)
                self.assertGreater(rate(runs, "h1_error"), k - 0.3)

    def test_orders_on_each_kind_of_cell(self):
        for kind, shake in [("tetrahedra", 0.1), ("hexahedra", 0),
                            ("hexahedra", 0.1), ("prisms", 0.1),
                            ("pyramids", 0)]:
            with self.subTest(kind=kind, shake=shake):
                self.assert_orders(*[self.solve(
                    mesh=Solid.cube(kind, n, shake), degree="1, 2, 3, 4, 5, 6",
                    tolerance=1e-13, **SMOOTH) for n in [2, 4]])

    def test_orders_on_polyhedra_with_general_data(self):
        self.assert_orders(*[self.solve(
            geometry="Voronoi cube", cells=cells, degree="1, 2, 3", **GENERAL)
            for cells in [16, 128]])
        self.assert_orders(*[self.solve(
            mesh=Solid.octree(n), boundaries=SIDES, degree="1, 2", **GENERAL)
            for n in [4, 8]])

    def test_estimate_follows_the_error(self):
        for mesh in [dict(geometry="cube", level=3),
                     dict(geometry="Voronoi cube", cells=64)]:
            for run in self.solve(degree="1, 2, 3", **mesh, **SMOOTH):
                true = run["h1_error"] / math.sqrt(run["energy"])
                self.assertLess(
                    abs(math.log(run["relative_estimate"] / true)),
                    math.log(3))

    def test_steps_do_not_grow_with_the_mesh(self):
        for mesh in [dict(geometry="cube", level=3),
                     dict(geometry="Voronoi cube", cells=30)]:
            runs = self.solve(degree="2, 3", cycles=2, source=1, **mesh,
                              solver="iterative", tolerance=1e-10)
            for k in [2, 3]:
                coarse, fine = select(runs, degree=k)
                self.assertLessEqual(fine["iterations"], 40)
                self.assertLessEqual(fine["iterations"],
                                     coarse["iterations"] + 6)


class Data(ProgramTest):
    def test_ranks_threads_and_solvers_agree(self):
        for mesh in [dict(geometry="cube", level=2),
                     dict(geometry="Voronoi cube", cells=30),
                     dict(mesh=Solid.cube("mixed", 3), boundaries=SIDES)]:
            settings = dict(GENERAL, degree="1, 3", tolerance=1e-13,
                            probes="0.3, 0.4, 0.5; 0.5, 0.5, 1", **mesh)
            keys = ["dofs", "probes", "energy", "fluxes", "estimate"]
            direct = self.solve(solver="direct", threads=1, **settings)
            for way in [dict(ranks=3), dict(threads=2)]:
                self.assert_same(
                    self.solve(solver="iterative", **way, **settings), direct,
                    1e-9, keys)

    def test_fluxes_balance_the_source(self):
        run, = self.solve(geometry="Fichera", level=2, degree=2, source=1,
                          dirichlet="notch: 0", robin="left: 2; 1")
        self.assert_close(sum(run["fluxes"].values()), -7, 1e-8)
        self.assert_close(run["source_integral"], 7, 1e-12)

    def test_cell_array_and_regions(self):
        mesh = Solid.cube("mixed", 4)
        mesh.arrays["k"] = [1 + 3 * (x > 0.5) for x, _, _ in mesh.centres()]
        for data in [dict(diffusion="k"), dict(
                regions="hard: x > 0.5", diffusion="hard: 4 | all: 1")]:
            run, = self.solve(mesh=mesh, boundaries=SIDES, degree=2, **data,
                              dirichlet="left: 0 | right: 1")
            self.assert_close(run["fluxes"]["right"], 1.6, 1e-9)

    def test_conditions_on_inner_faces(self):
        mesh = Solid.cube("mixed", 2).mark(7, 2, lambda x, y, z: x == 0.5)
        ends = "left, right: 0"
        for data, peak in [(dict(dirichlet=ends + " | 7: 3"), 3),
                           (dict(dirichlet=ends, neumann="7: 8"), 2),
                           (dict(dirichlet=ends, robin="7: 4; 8"), 1)]:
            for ranks in [1, 3]:
                run, = self.solve(mesh=mesh, boundaries=SIDES, degree=2,
                                  probes="0.25, 0.3, 0.6", ranks=ranks, **data)
                self.assert_close(run["probes"], [peak / 2], 1e-9)
                self.assert_close(run["fluxes"]["7"], 4 * peak, 1e-9)
                self.assertLess(run["relative_estimate"], 1e-8)

    def test_values_on_a_curve_and_at_a_point(self):
        mesh = Solid.cube("mixed", 2)
        mesh.mark(5, 1, lambda x, y, z: x == y == 0)
        mesh.mark(6, 0, lambda x, y, z: x == y == z == 1)
        for given, ranks in [("5: z^2", 1), ("5: z^2", 3), ("6: 2", 1)]:
            run, = self.solve(
                mesh=mesh, degree=2, dirichlet=given, source=-2, ranks=ranks,
                neumann="nx + 2*z*nz", exact="x + z^2")
            self.assertLess(run["l2_error"], 1e-9)
            self.assertNotIn("fixed point", self.notes())
        self.solve(mesh=mesh, dirichlet="5: 0", source=1)
        self.assertIn("curve", self.notes()["fixed point"])

    def test_rounding_on_a_curve_is_no_conflict(self):
        mesh = Solid.cube("hexahedra", 2).mark_sides()
        mesh.mark(7, 1, lambda x, y, z: y == z == 0)
        run, = self.solve(mesh=mesh, dirichlet="1: 0 | 7: cos(pi*(x + 0.5))",
                          probes="0.5, 0, 0")
        self.assert_close(run["probes"], [-1], 1e-12)

    def test_floating_parts(self):
        one = Solid.cube("prisms", 2)
        mesh = one + one.moved(lambda x, y, z: (x + 2, y, z))
        run, = self.solve(mesh=mesh, degree=2, neumann="nz", exact="z - 0.5",
                          ranks=3, solver="iterative")
        self.assertLess(run["l2_error"], 1e-9)
        self.assertIn("mean zero", self.notes())
        self.assert_refused("do not balance", mesh=mesh, neumann="nz^2")

    def test_point_source_gives_greens_function(self):
        r = "sqrt((x-0.4)^2 + (y-0.45)^2 + (z-0.55)^2)"
        run, = self.solve(geometry="cube", level=4, degree=3,
                          points="(0.4, 0.45, 0.55): 4*pi", dirichlet=f"1/{r}",
                          probes="0.8, 0.45, 0.85")
        self.assert_close(run["probes"], [2], 1e-4)

    def test_periodic_by_shifts(self):
        for kind, ranks in [("hexahedra", 1), ("prisms", 3)]:
            run, = self.solve(
                mesh=Solid.cube(kind, 3, 0), boundaries=SIDES, degree=5,
                periodic="left, right | front, back | bottom, top",
                source="8*pi^2*sin(2*pi*(x - z))", exact="sin(2*pi*(x - z))",
                ranks=ranks)
            self.assertLess(run["l2_error"], 2e-3)

    def test_periodic_by_a_rotation(self):
        # This harmonic polynomial has the period of a quarter turn about z.
        u = "x*y*(x^2 - y^2) + z"
        for kind, ranks in [("tetrahedra", 1), ("hexahedra", 3)]:
            run, = self.solve(
                mesh=Solid.cube(kind, 2, 0).moved(
                    lambda x, y, z: (x, y, 2 * z)),
                boundaries="a: x < 1e-9 | b: y < 1e-9 | rest: 1 > 0 && "
                           "x > 1e-9 && y > 1e-9",
                periodic="a, b", dirichlet=f"rest: {u}", exact=u, degree=4,
                ranks=ranks)
            self.assertLess(run["h1_error"], 1e-8)

    def test_periodic_faces_that_are_warped(self):
        def sector(twist):
            return lambda x, y, z: ((1 + x) * math.cos(y + twist * z),
                                    (1 + x) * math.sin(y + twist * z), z)

        for kind, twist in itertools.product(PARTS, [0, 0.5]):
            mesh = Solid.cube(kind, 3, 0).mark_sides().moved(sector(twist))
            with self.subTest(kind=kind, twist=twist):
                run, = self.solve(
                    mesh=mesh.rounded(), periodic="3, 4", degree=2,
                    dirichlet="1, 2, 5, 6: x^2 + y^2 + z", source=-4,
                    exact="x^2 + y^2 + z")
                self.assertLess(run["h1_error"], 1e-5)

    def test_periodic_faces_that_rounding_warps(self):
        for kind in ["hexahedra", "prisms"]:
            mesh = Solid.cube(kind, 2, 0).mark_sides()
            settings = dict(periodic="1, 2 | 3, 4 | 5, 6", modes=2, degree=4)
            run, = self.solve(mesh=mesh.turned().rounded(), **settings)
            self.assert_close(run["eigenvalues"], [0, 4 * math.pi**2], 2e-3)

    def test_eigenvalues(self):
        for solver, ranks in [("direct", 3), ("iterative", 1)]:
            run, = self.solve(geometry="Voronoi cube", cells=20, degree=3,
                              modes=5, neumann=0, solver=solver, ranks=ranks)
            self.assert_close(run["eigenvalues"], [
                n * math.pi**2 for n in [0, 1, 1, 1, 2]], 1e-3)

    def test_condition_number_grows_with_the_square(self):
        runs = self.solve(geometry="cube", level=3, cycles=2, degree=1,
                          condition="true")
        # The seven-point stencil has cot^2(pi h / 2), with the factor h.
        for run, n in zip(runs, [4, 8]):
            self.assert_close(run["condition_number"],
                              math.tan(math.pi / (2 * n))**-2, 1e-4)

    def test_notes(self):
        self.solve(geometry="cube", level=2, degree=1, source="sin(9*x*y)")
        self.assertIn("coarse mesh", self.notes())
        self.solve(geometry="cube", degree=1, source="1 + 1e5*exp(-3e3*("
                   "(x-0.3)^2 + (y-0.41)^2 + (z-0.62)^2))")
        self.assertIn("unresolved data", self.notes())
