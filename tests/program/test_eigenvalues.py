"""Problem/Eigenvalues, against spectra that are known in closed form."""
import csv
import math

from polygons import SIDES, Polygons
from solids import Solid
from support import ROOT, Mesh, ProgramTest, read_vtu, select, slope

PI2 = math.pi**2


def square(n, numbers=range(1, 20), unit=PI2):
    return sorted(unit * (i * i + j * j) for i in numbers for j in numbers)[:n]


def root(function, low, high):
    for _ in range(60):
        middle = (low + high) / 2
        if function(low) * function(middle) <= 0:
            high = middle
        else:
            low = middle
    return low


def bessel_zeros(m):
    """Those below 10, from the trapezoidal rule for Bessel's integral."""
    def bessel(x):
        return sum(math.cos(m * t - x * math.sin(t))
                   for t in (math.pi * i / 32 for i in range(64)))
    return [root(bessel, x, x + 1) for x in range(max(m, 1), 10)
            if bessel(x) * bessel(x + 1) < 0]


class Spectra(ProgramTest):
    def assert_spectrum(self, expected, tolerance, *arguments, **settings):
        run = self.solve(*arguments, modes=len(expected), **settings)[-1]
        self.assert_close(run["eigenvalues"], expected, tolerance)
        return run

    def test_upper_bounds_fall_at_order_2k(self):
        for mesh in [dict(level=2), dict(geometry="Voronoi", cells=25)]:
            runs = self.solve(degree="1, 2, 3, 4", cycles=3, modes=6, **mesh)
            for run in runs:
                errors = [ours / exact - 1 for ours, exact in
                          zip(run["eigenvalues"], square(6), strict=True)]
                self.assertGreater(min(errors), -1e-13)
                run["error"] = sum(errors)
            for k in [1, 2, 3, 4]:
                last = select(runs, degree=k)[1:]
                order = math.log2(last[0]["error"] / last[1]["error"])
                self.assertAlmostEqual(order, 2 * k, delta=0.1 * k, msg=mesh)

    def test_lowest_hundred_on_any_ranks(self):
        first, *others = [
            self.assert_spectrum(square(100), 1e-6, mesh=Mesh.square(8),
                                 degree=8, ranks=ranks) for ranks in [1, 2, 3]]
        for other in others:
            self.assert_close(other["eigenvalues"], first["eigenvalues"],
                              1e-12)

    def test_l_shape_example(self):
        runs = self.solve(ROOT / "prm" / "l_shape_modes.prm")
        values = runs[-1]["eigenvalues"]
        self.assert_close(values[0], 9.6397238440219, 1e-10)
        self.assert_close(values[2], 2 * PI2, 1e-10)
        self.assertEqual(runs[-1]["stop"], "tolerance")

    def test_disc_example(self):
        exact = sorted(zero**2 for m in range(-6, 7)
                       for zero in bessel_zeros(abs(m)))
        self.assert_close(exact[0], 5.783185962946785, 1e-14)
        run = self.solve(ROOT / "prm" / "disc_modes.prm")[-1]
        for ours, theirs in zip(run["eigenvalues"], exact[:12], strict=True):
            self.assert_close(ours, theirs, 1e-9)

    def test_estimate_follows_the_error(self):
        runs = self.solve(geometry="L-shape", level=2, modes=1, cycles=99,
                          strategy="adaptive", unknowns=4000)[5:]
        for run in runs:
            run["error"] = run["eigenvalues"][0] - 9.6397238440219
            self.assertTrue(5 < run["estimate"]**2 / run["error"] < 50, run)
        self.assertGreater(slope(runs, "error"), 1.9)

    def test_free_membrane_with_either_solver(self):
        for solver in ["direct", "iterative"]:
            run = self.assert_spectrum(
                square(8, range(4)), 1e-6, mesh=Polygons.chevrons(4), degree=5,
                boundaries=SIDES, neumann=0, solver=solver, ranks=2)
            self.assertEqual(run["solver"], solver)
            self.assertLess(abs(run["eigenvalues"][0]), 1e-12)
            self.assertEqual(self.notes(), {})

    def test_a_large_solid_needs_no_factors(self):
        """The values come up to six times. The mesh's error is 1.4e-5."""
        exact = sorted(PI2 * (i * i + j * j + k * k) for i in range(1, 5)
                       for j in range(1, 5) for k in range(1, 5))[:17]
        run = self.assert_spectrum(exact, 2e-5, mesh=Solid.cube(
            "tetrahedra", 13), degree=3, ranks=2)
        self.assertEqual(run["solver"], "iterative")
        self.assertLess(run["iterations"], 25 * 17)
        self.assertIn("not proved", self.notes()["direct solver"])

    def test_hard_problems_with_either_solver(self):
        cases = [dict(diffusion="9000.1; 2999.7; 1000.9"),
                 dict(diffusion="sin(20*x)*sin(20*y) > 0 ? 1e6 : 1"),
                 dict(equation="elasticity", young=1, nu=0.48,
                      sliding="left", dirichlet="bottom: 0; 0")]
        for ours, theirs in zip(*[self.solve_each(
                cases, mesh=Mesh.square(16).moved(lambda x, y: (x + y / 3, y)),
                degree=3, modes=5, solver=solver)
                for solver in ["iterative", "direct"]]):
            self.assert_close(ours["eigenvalues"], theirs["eigenvalues"],
                              1e-10)

    def test_more_copies_than_a_block_has_vectors(self):
        islands = Mesh.square(2)
        for i in range(1, 11):
            islands += Mesh.square(2).moved(lambda x, y: (x + 2 * i, y))
        self.assert_spectrum([0] * 11 + [PI2] * 22 + [2 * PI2] * 2, 1e-7,
                             mesh=islands, degree=7, neumann=0)
        self.assert_spectrum(square(22, range(-3, 4), 4 * PI2), 1e-7,
                             geometry="uniform square", level=3, degree=8,
                             periodic="left, right | bottom, top")

    def test_parts_that_are_far_apart(self):
        one, = self.solve(mesh=Mesh.square(4), degree=3, modes=5, neumann=0)
        far = Mesh.square(4).moved(lambda x, y: (x + 1000, y))
        self.assert_spectrum(sorted(2 * one["eigenvalues"]), 1e-8, degree=3,
                             neumann=0, mesh=Mesh.square(4) + far)

    def test_high_values_of_many_equal_parts(self):
        cell = Polygons.squares(1).moved(lambda x, y: (x / 3, y / 3))
        one, = self.solve(mesh=cell, neumann=0, modes=5)
        many, = self.solve(neumann=0, modes=117, mesh=sum(
            (cell.moved(lambda x, y: (x + 3 * i, y)) for i in range(1, 25)),
            cell))
        self.assert_close(many["eigenvalues"][100:],
                          17 * one["eigenvalues"][4:], 2e-11)

    def test_negative_values(self):
        for c in [-50, -1e5]:
            run, = self.solve(level=2, degree=8, modes=4, reaction=c)
            self.assert_close([value - c for value in run["eigenvalues"]],
                              square(4), 1e-8)

        # cosh(mu x) cos(n pi y) meets u' = 3 u at x = 1.
        mu = root(lambda mu: mu * math.tanh(mu) - 3, 0, 9)
        for solver, ranks in [("auto", 1), ("iterative", 3)]:
            self.assert_spectrum([-mu**2, PI2 - mu**2], 1e-9, level=2,
                                 degree=8, robin="right: -3; 0", solver=solver,
                                 ranks=ranks)

        # The harmonic oscillator's levels are 400 (i + j + 1) above its floor.
        self.assert_spectrum([-1600, -1200, -1200], 1e-7, level=4, degree=8,
                             reaction="4e4*((x-0.5)^2 + (y-0.5)^2) - 2000")

    def test_values_far_above_a_deep_well(self):
        def settings(depth, modes):
            return dict(geometry="uniform square", level=4, degree=1,
                        modes=modes, reaction=f"-{depth}*(x + y < 0.25)")
        # With all 49 values, the search space is the whole space.
        every = self.solve(**settings(1e7, 49))[0]["eigenvalues"]
        self.assertTrue(every[0] < -1e4 and 19 < every[1] < 30)
        few = self.solve(**settings(1e7, 3))[0]["eigenvalues"]
        self.assert_close(few[1:], every[1:3], 1e-9)
        self.assert_stops(1, "told apart", **settings(1e12, 3))

    def test_variable_density_and_tensor(self):
        """u'' + lambda u / (1 + x)^2 = 0 is Euler's equation."""
        for mesh in [dict(level=2), dict(geometry="Voronoi")]:
            self.assert_spectrum(
                [0.25 + (n * math.pi / math.log(2))**2 for n in [1, 2]], 1e-9,
                degree=8, diffusion="1; 0; 100", density="1/(1+x)^2",
                dirichlet="left, right: 0", **mesh)

    def test_density_by_region(self):
        """sin(w x) in the west, and sin(2 w (1 - x)) in the east."""
        w = root(lambda w: 2 * math.tan(w / 2) + math.tan(w), 1.6, 3)
        self.assert_spectrum([w * w], 1e-10, mesh=Mesh.square(4), degree=6,
                             density="west: 1 | east: 4",
                             dirichlet="left, right: 0")

    def test_inner_curve_parts_the_disc(self):
        run, = self.solve(mesh=Mesh.disc(2), degree=6, modes=1,
                          curves="interface: x^2 + y^2 - 0.25",
                          diffusion="core: 1 | shell: 100",
                          dirichlet="interface: 0")
        self.assert_close(run["eigenvalues"], [4 * 5.783185962946785], 1e-8)

    def test_units_do_not_matter(self):
        mesh = Mesh.square(3)
        plain, = self.solve(mesh=mesh, degree=4, modes=5)
        for length, k, rho in [(1e-9, 1e3, 1e-12), (1e6, 1e-20, 1e9)]:
            self.assert_spectrum(
                [v * k / rho / length**2 for v in plain["eigenvalues"]], 1e-11,
                mesh=mesh, degree=4, scale=length, diffusion=k, density=rho)

    def test_stiff_inclusion(self):
        """A rigid east half adds its mass to the end of a string."""
        w = root(lambda w: w / 2 * math.tan(w / 2) - 1, 0, 3)
        self.assert_spectrum([w * w], 1e-8, mesh=Mesh.square(8), degree=4,
                             diffusion="west: 1 | east: 1e9",
                             dirichlet="left: 0")

    def test_heavy_and_stiff_inclusion(self):
        """Beyond the first, the values settle as the contrast grows."""
        def values(contrast):
            core = f"max(abs(x - 0.5), abs(y - 0.5)) < 1/8 ? {contrast} : 1"
            return self.solve(geometry="uniform square", level=4, modes=4,
                              diffusion=core, density=core)[0]["eigenvalues"]
        self.assert_close(values(1e9)[1:], values(1e6)[1:], 1e-4)

    def test_all_values_of_a_tiny_mesh(self):
        """Lagrange's P1 on one right triangle."""
        triangle = Polygons([(0, 0), (1, 0), (0, 1)], [[0, 1, 2]])
        for ranks in [1, 2]:
            self.assert_spectrum([0, 12, 36], 1e-13, mesh=triangle, degree=1,
                                 neumann=0, ranks=ranks)
        self.assert_refused("only 3 free unknowns.*Mesh/Level", mesh=triangle,
                            degree=1, neumann=0, modes=4)


class Results(ProgramTest):
    def test_files(self):
        runs = self.solve(level=2, cycles=2, degree=6, modes=14, density=4,
                          solution="vtu")
        self.assertNotIn("energy", runs[-1])
        arrays = read_vtu(self.output / runs[-1]["solution_file"])
        self.assertIn("mode_14", arrays)
        xs, ys = arrays["position"][::3], arrays["position"][1::3]
        self.assert_close(arrays["mode_1"], [
            math.sin(math.pi * x) * math.sin(math.pi * y)
            for x, y in zip(xs, ys)], 1e-6)

        with open(self.output / "convergence.csv") as file:
            *_, row = csv.DictReader(file)
        self.assertEqual(float(row["eigenvalue_14"]),
                         runs[-1]["eigenvalues"][13])

        report = (self.output / "report.html").read_text()
        self.assertEqual(report.count("alt='Mode "), 12)
        change = runs[1]["eigenvalues"][6] - runs[0]["eigenvalues"][6]
        estimate = runs[1]["eigenvalue_estimates"][6]
        self.assertRegex(self.process.stdout,
                         rf"eigenvalue 7 +32\.0762\d+ +{estimate:.1e} +"
                         rf"{change:.1e}\n")

    def test_modes_at_the_probes(self):
        """On a 2 by 1 rectangle, normalized with the density."""
        places = [(0.3, 0.4), (1.2, 0.9), (2, 0.5)]
        for ranks in [1, 3]:
            run, = self.solve(
                mesh=Mesh.square(4).moved(lambda x, y: (2 * x, y)), degree=7,
                modes=3, density=2, ranks=ranks,
                probes="; ".join(f"{x}, {y}" for x, y in places))
            for n, values in enumerate(run["mode_probes"], 1):
                self.assert_close(
                    [math.copysign(1, values[0]) * v for v in values],
                    [math.sin(n * math.pi * x / 2) * math.sin(math.pi * y)
                     for x, y in places], 1e-5)
        with open(self.output / "convergence.csv") as file:
            row, = csv.DictReader(file)
        self.assertEqual(float(row["mode_3_probe_2"]),
                         run["mode_probes"][2][1])
        self.assertIn("mode 3 at (1.2, 0.9)", self.process.stdout)

    def test_refusals_name_the_key(self):
        for words, settings in [
                ("Problem/Source", dict(source="x")),
                ("Point sources", dict(points="(0.5, 0.5): 1")),
                ("Exact solution", dict(exact="x")),
                ("Dirichlet", dict(dirichlet="left: 1 | right: 0")),
                ("Neumann", dict(neumann="left: y")),
                ("Robin", dict(robin="1; 2")),
                ("Density.* not positive", dict(density="x - 0.5")),
                ("stabilized", dict(method="hct, stabilized")),
                ("Condition number", dict(condition="true"))]:
            self.assert_refused(words, modes=1, **settings)
        self.assert_refused("past the limit", modes=1000, level=10, degree=6)

    def test_notes(self):
        self.solve(density=2, scale=2)
        self.assertRegex(str(self.results()["notes"]), "Scale.*Density")
        self.solve(modes=1, density="1 + 1e5*((x-0.4)^2 + (y-0.3)^2 < 1e-5)")
        self.assertIn("Density", self.notes()["unresolved data"])
