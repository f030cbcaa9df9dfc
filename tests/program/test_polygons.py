"""The methods on polygons: exactness, invariance, orders and adaptivity."""
import csv
import itertools
import math

from polygons import SIDES, Polygons
from support import (DATA, GENERAL, ROOT, SINES, ProgramTest, rate, read_vtu,
                     select, slope)

PROBES = "0.31, 0.47; 0.9, 0.13; 1, 1"


def polynomial(k):
    """A solution of degree k for a constant tensor K."""
    u, v = "((x+2*y)/3)", "(x-y)"
    lower = max(k - 2, 0)
    return dict(
        degree=k, diffusion="3; 1; 2", exact=f"{u}^{k} + {v}^{k}",
        gradient=f"{k}*({u}^{k-1}/3 + {v}^{k-1});"
                 f"{k}*({u}^{k-1}*2/3 - {v}^{k-1})",
        source=f"-{k*(k-1)}*(15/9*{u}^{lower} + 3*{v}^{lower})")


class Exactness(ProgramTest):
    def test_polynomials_on_agglomerates(self):
        for k in range(1, 11):
            mesh = Polygons.agglomerates(7, 30, seed=k)
            self.assertGreater(max(map(len, mesh.cells)), 20)
            with self.subTest(degree=k):
                hct, stabilized = self.solve(
                    mesh=mesh, method="hct, stabilized", probes="0.3, 0.6",
                    **polynomial(k))
                self.assertLess(max(hct["h1_error"], hct["estimate"]), 1e-9)
                self.assertLess(stabilized["h1_error"], 1e-7)
                self.assert_close(hct["probes"], [0.5**k + (-0.3)**k], 1e-8)

    def test_polynomials_with_the_harmonic_method(self):
        for k in range(1, 5):
            run, = self.solve(mesh=Polygons.chevrons(3), method="harmonic",
                              **polynomial(k))
            self.assertLess(run["h1_error"], 1e-8)

    def test_polynomials_with_projected_gradients(self):
        cases = [dict(polynomial(k), mesh=mesh, method=method)
                 for k in range(1, 5) for mesh, method in [
                     (Polygons.chevrons(3), "enlarged"),
                     (Polygons.agglomerates(7, 30, k), "weak gradient")]]
        cases += [dict(polynomial(k), geometry="Voronoi",
                       method="enlarged, weak gradient") for k in range(1, 7)]
        for study in self.solve_each(cases):
            for run in study["runs"]:
                self.assertLess(run["h1_error"], 1e-8, run)

    def test_the_most_corners(self):
        run, = self.solve(mesh=Polygons.star(256), **polynomial(3))
        self.assertLess(run["h1_error"], 1e-10)
        self.assert_refused("cell 0 has 257 corners", mesh=Polygons.star(257))

    def test_tiny_edges_and_straight_corners(self):
        mesh = Polygons(
            [(0, 0), (0.5, 0), (1, 0), (1, 1), (0.5, 1), (0, 1), (0.5, 0.4),
             (0.5, 0.4 + 1e-7), (1, 0.4)],
            [[0, 1, 6, 7, 4, 5], [1, 2, 8, 6], [6, 8, 3, 4, 7]])
        for k in [1, 4, 10]:
            run, = self.solve(mesh=mesh, **polynomial(k))
            self.assertLess(run["h1_error"], 1e-6)

        run, = self.solve(mesh=mesh, method="weak gradient", solution="vtu",
                          **polynomial(4))
        self.assertLess(run["h1_error"], 1e-6)
        self.assertEqual(len(list(self.output.glob("*-weak-gradient-*"))), 1)
        self.assert_refused("enlarged breaks down.*kernel.*short edge",
                            mesh=mesh, method="enlarged", **polynomial(4))

    def test_refining_a_needle(self):
        # The tiny edge has a piece of its own, which becomes a cell.
        for e in [1e-6, 1e-8, 1e-9, 1e-10]:
            mesh = Polygons([(0, 0), (1, 0), (1, 0.5), (0.5 + e, 0.5),
                             (0.5, 0.5 + e), (0.5, 1), (0, 1)], [range(7)])
            run, = self.solve(mesh=mesh, level=4, degree=2, exact="x*y")
            self.assert_close(run["integral"], 7 / 64, 1e-5)
            self.assertLess(run["l2_error"], 1e-5)

    def test_the_edges_equal_lagranges_on_the_split(self):
        # At degree 1 a non-convex cell has no inner unknown at all.
        points = [(0, 0), (1, 0), (1, 1), (0, 1), (0.3, 0.4)]
        settings = dict(degree=1, source="x", boundaries=SIDES,
                        dirichlet="bottom: x", probes="0.3, 0.4; 0, 1")
        darts = Polygons(points, [[0, 1, 4, 3], [1, 2, 4], [2, 3, 4]])
        split = Polygons(points, [[0, 1, 4], [0, 4, 3], [1, 2, 4], [2, 3, 4]])
        self.assert_same(self.solve(mesh=darts, **settings),
                         self.solve(mesh=split, **settings), 1e-12)


class Invariance(ProgramTest):
    def test_moved_scaled_and_renumbered(self):
        def run(mesh, k, source):
            return self.solve(mesh=mesh, degree=k, source=source,
                              method="hct, stabilized")

        for k in range(1, 11):
            with self.subTest(degree=k):
                mesh = Polygons.agglomerates(6, 30 if k % 2 else 4, seed=k)
                expected = run(mesh, k, 1)
                self.assert_same(run(mesh.renumbered(k), k, 1), expected, 1e-8,
                                 ["dofs", "energy"])
                c, s = 1e3 * math.cos(k), 1e3 * math.sin(k)
                moved = mesh.moved(
                    lambda x, y: (c * x - s * y + 5e3, s * x + c * y - 7e4))
                # The stabilized method's monomials are not turned along.
                self.assert_same(run(moved, k, 1e-6)[:1], expected[:1], 1e-8,
                                 ["dofs", "energy"])

    def test_ranks_and_threads(self):
        for mesh in [dict(geometry="Voronoi", level=3),
                     dict(mesh=Polygons.agglomerates(12, 6, 1),
                          boundaries=SIDES)]:
            settings = dict(GENERAL, degree="1, 3", method="hct, stabilized",
                            probes=PROBES, condition="true", **mesh)
            expected = self.solve(threads=1, **settings)
            for ranks in [1, 2, 3]:
                runs = self.solve(ranks=ranks, threads=2, solver="iterative",
                                  **settings)
                self.assert_same(runs, expected, 1e-8)
                self.assert_same(runs, expected, 1e-4,
                                 ["h1_error", "condition_number"])


class Orders(ProgramTest):
    def assert_optimal(self, runs, k, delta):
        self.assertAlmostEqual(rate(runs, "l2_error"), k + 1, delta=delta)
        self.assertAlmostEqual(rate(runs, "h1_error"), k, delta=delta)

    def test_voronoi(self):
        # On level 4, degree 6 is down to round-off.
        runs = [run for level, degrees in [(3, "1,2,3,4,5"), (2, "6")]
                for run in self.solve(
                    geometry="Voronoi", level=level, cycles=2, degree=degrees,
                    method="hct, stabilized", **GENERAL)]
        for method, k in itertools.product(["hct", "stabilized"], range(1, 7)):
            with self.subTest(method=method, degree=k):
                self.assert_optimal(
                    select(runs, method=method, degree=k), k, 0.35)

    def test_projected_gradients_on_voronoi_cells(self):
        methods = ["enlarged", "weak gradient"]
        runs = self.solve(geometry="Voronoi", level=2, cycles=2,
                          degree="1,2,3,4", method=",".join(methods),
                          **GENERAL)
        for method, k in itertools.product(methods, range(1, 5)):
            with self.subTest(method=method, degree=k):
                self.assert_optimal(
                    select(runs, method=method, degree=k), k, 0.35)

    def test_non_convex_cells(self):
        for method, degrees in [("hct", range(1, 7)), ("harmonic", [1, 2, 3])]:
            runs = [run for n in [8, 16] for run in self.solve(
                mesh=Polygons.chevrons(n), boundaries=SIDES, method=method,
                degree=",".join(map(str, degrees)), **GENERAL)]
            for k in degrees:
                with self.subTest(method=method, degree=k):
                    self.assert_optimal(select(runs, degree=k), k, 0.2)

    def test_uniform_refinement(self):
        self.assert_optimal(self.solve(
            mesh=Polygons.agglomerates(4, 3, 2), boundaries=SIDES, level=3,
            cycles=2, degree=3, **GENERAL), 3, 0.15)

    def test_honeycomb(self):
        runs = self.solve(geometry="honeycomb", degree=1, cycles=6, **SINES)
        with open(DATA / "reference" / "honeycomb.csv") as file:
            for run, row in zip(runs, csv.DictReader(file), strict=True):
                for key, value in row.items():
                    with self.subTest(level=row["level"], key=key):
                        self.assert_close(run[key], float(value), 0.002)

    def test_steps_of_cg_without_lloyd_steps(self):
        for run in self.solve(geometry="Voronoi", level=5, lloyd=0, source=1,
                              degree="1, 2, 4, 6", solver="iterative"):
            self.assertLessEqual(run["iterations"], 40)


class Adaptivity(ProgramTest):
    L_SHAPE = Polygons(
        [(-1, -1), (0, -1), (0, 0), (1, 0), (1, 1), (-1, 1), (-0.4, -0.5),
         (-0.6, 0.2), (-0.1, 0.6), (0.5, 0.4), (-1, 0), (0.2, 1), (0, -0.6),
         (0.7, 0)],
        [[0, 1, 12, 6, 7, 10], [12, 2, 13, 9, 8, 7, 6], [13, 3, 4, 11, 8, 9],
         [10, 7, 8, 11, 5]])

    def test_l_shape(self):
        runs = self.solve(ROOT / "prm" / "l_shape.prm", mesh=self.L_SHAPE,
                          unknowns=1.5e5)
        for k in range(1, 5):
            series = [run for run in select(runs, degree=k)
                      if run["dofs"] > 15000]
            self.assert_close(slope(series, "h1_error"), k / 2, 0.1)

    def test_the_final_mesh_reads_back(self):
        settings = dict(diffusion="wet clay, 100%: 5 | all: 1", source=1,
                        dirichlet="left: 0 | Süd: x", degree=2)
        last = self.solve(
            geometry="Voronoi", strategy="adaptive", cycles=4, solution="vtu",
            regions="wet clay: y < 0.5 | 100%: x < 0.3",
            boundaries="Süd: y < 1e-9", **settings)[-1]
        self.assertEqual(last["mesh_file"], "mesh-hct-k2.vtk")
        cells = read_vtu(self.output / last["solution_file"])["cell"]
        self.assertEqual(len(set(cells)), last["cells"])
        self.assert_same(
            self.solve(mesh=self.output / last["mesh_file"], **settings),
            [last], 1e-10, ["dofs", "integral", "energy", "fluxes"])


class Input(ProgramTest):
    SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (0.5, 0.5)]

    def test_cells_that_are_not_simple(self):
        far = [[6, 7, 8]]
        points = self.SQUARE + [(5, 5), (6, 5), (5, 6)]
        for words, cell in [("cell 1 crosses itself", [0, 1, 3, 2]),
                            ("cell 1 touches itself", [0, 1, 2, 4, 3]),
                            ("cell 1 touches itself", [0, 1, 5, 2, 3, 5]),
                            ("uses node 9", [0, 1, 9, 3])]:
            self.assert_refused(words, mesh=Polygons(points, far + [cell]))

    def test_off_as_programs_write_it(self):
        run, = self.solve(degree=2, mesh=self.write("square.txt", (
            "# a comment\r\nOFF\r\n4 1 4\r\n\r\n0 0 0\r\n1 0 0 # here\r\n"
            "1 1 0 \r\n0 1 0\r\n5 0 3 2 1 0  255 0 0\r\n")))
        self.assertEqual((run["cells"], run["dofs"]), (1, 9))

    def test_groups_by_condition(self):
        settings = dict(mesh=Polygons.chevrons(4), degree=2, constants="h=0.5")
        run, = self.solve(
            regions="clay: y < h", diffusion="clay: 1 | all: 3",
            boundaries="cold: y < 1e-6 | hot: y > 1 - 1e-6",
            dirichlet="cold: 0 | hot: 1", **settings)
        self.assert_close(run["fluxes"]["hot"], 1.5, 1e-12)
        run, = self.solve(boundaries="a: y < 1e-6 | 1: y > 1 - 1e-6",
                          dirichlet="a: 0 | 1: 1", **settings)
        self.assert_close(run["fluxes"]["1"], 1, 1e-12)
        for words, groups in [
                ("Boundaries: the group a stays", dict(boundaries="a: x > 2")),
                ("Regions: the group a stays", dict(regions="a: x > 2")),
                ("not a condition", dict(boundaries="a: x - 1")),
                ("one name", dict(regions="x < 1"))]:
            self.assert_refused(words, **groups, **settings)

    def test_voronoi_meshes(self):
        for cells in [1, 2, 3, 50]:
            run, = self.solve(geometry="Voronoi", cells=cells, lloyd=cells % 3,
                              dirichlet="left: 0 | right: 1")
            self.assertEqual(run["cells"], cells)
            self.assert_close(run["fluxes"], {
                "left": -1, "right": 1, "bottom": 0, "top": 0}, 1e-10)
        self.assert_refused("limit", geometry="Voronoi", level=30)
