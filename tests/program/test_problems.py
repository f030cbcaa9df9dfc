"""Coefficients, conditions and the values that engineers read off."""
import math

from support import GENERAL, METHODS, Mesh, ProgramTest

ALL = ", ".join(METHODS)


class Problems(ProgramTest):
    def test_piecewise_polynomial_across_a_jump(self):
        u = "west: (x-0.5)*(1+y^2)/1e6 + 1 | east: (x-0.5)*(1+y^2) + 1"
        for solver in ["direct", "iterative"]:
            for run in self.solve(
                    mesh=Mesh.square(6), method=ALL, degree=3, solver=solver,
                    diffusion="west: 1e6 | all: 1", source="1 - 2*x", exact=u,
                    dirichlet="(x-0.5)*(1+y^2)/(x < 0.5 ? 1e6 : 1) + 1"):
                self.assertLess(run["h1_error"], 1e-9)
                self.assert_close(run["fluxes"], {
                    "left": -4 / 3, "right": 4 / 3, "bottom": 0, "top": 0},
                    1e-8)

    def test_fluxes_balance_the_source(self):
        source = (math.e - 1) * math.sin(3) / 3
        for level, solver in [(1, "direct"), (2, "direct"), (6, "iterative")]:
            settings = dict(GENERAL, source="exp(x)*cos(3*y)", reaction=2,
                            exact="", gradient="")
            for run in self.solve(level=level, solver=solver, method=ALL,
                                  degree="1,2,3", **settings):
                self.assertAlmostEqual(
                    sum(run["fluxes"].values()) + source,
                    2 * run["integral"], delta=1e-8 if level == 6 else 1e-10)

    def test_fluxes_lost_to_round_off_are_not_reported(self):
        for settings in [
                dict(robin="left: 1e30; 300e30 | right: 10; 200"),
                dict(diffusion="x < 0.5 ? 1e14 : 1", geometry="uniform square",
                     dirichlet="left: 300 | right: 301")]:
            run, = self.solve(level=3, **settings)
            self.assertNotIn("fluxes", run)
            self.assertIn("uncertain", self.process.stdout)
        for settings in [dict(dirichlet=300), dict(robin="10; 3000"),
                         dict(dirichlet="x*y"),
                         dict(dirichlet=3, reaction=2, source=6),
                         dict(source="x - 0.5", neumann=0)]:
            run, = self.solve(level=3, **settings)
            self.assertLess(run["flux_uncertainty"], 1e-12)

    def test_values_of_a_cubic(self):
        run, = self.solve(mesh=Mesh.square(2), degree=3, exact="x^3 + x*y",
                          source="-6*x", probes="0,0; 1,1; 0.5,0; 1/3, 0.2")
        self.assert_close(run["probes"], [0, 2, 0.125, 1 / 27 + 1 / 15], 1e-13)
        self.assert_close(run["integral"], 0.5, 1e-13)
        self.assert_close(run["energy"], 9 / 5 + 1 + 2 / 3, 1e-13)
        self.assert_close(run["fluxes"], {
            "left": -0.5, "right": 3.5, "bottom": -0.5, "top": 0.5}, 1e-12)

    def test_each_part_is_judged_on_its_own(self):
        far = Mesh.square(2).moved(lambda x, y: (x + 2, y))
        settings = dict(mesh=Mesh.square(2) + far.renamed("far {}".format),
                        source=1, dirichlet="left: 5", method=ALL)
        self.assert_refused(r"part .* holds \(2\..* imbalance is 1\b",
                            **settings)
        for solver in ["direct", "iterative"]:
            for run in self.solve(neumann="far right: -1", solver=solver,
                                  probes="1,0.3; 2,0.3; 3,1", **settings):
                self.assert_close(run["probes"], [5.5, 1 / 6, -1 / 3], 1e-10)

    def test_opposite_imbalances_do_not_cancel(self):
        mesh = Mesh.square(2) + Mesh.square(2).moved(lambda x, y: (x - 2, y))
        self.assert_refused("imbalance", mesh=mesh, source="sign(x)",
                            neumann="all: 0")

    def test_quadrature_is_no_imbalance(self):
        for source in ["cos(5*pi*x)*exp(y)", "x < 0.37 ? 0.63 : -0.37"]:
            run, = self.solve(source=source, neumann="all: 0", level=2)
            self.assertAlmostEqual(run["integral"], 0, delta=1e-14)
        self.assert_refused("imbalance is 0.0001", source="x - 0.4999",
                            neumann="all: 0")

    def test_reaction_or_robin_alone_fix_the_level(self):
        for settings in [dict(reaction="2+x", source="6+3*x", neumann="0"),
                         dict(robin="top: 1e-3; 3e-3")]:
            run, = self.solve(**settings)
            self.assert_close(run["integral"], 3, 1e-11)
        self.assert_refused("imbalance", robin="all: 0; 1")

    def test_negative_reaction(self):
        run, = self.solve(level=5, degree=5, reaction=-60, exact="sin(3*x)",
                          source="-51*sin(3*x)", solver="iterative")
        self.assertIn("negative", self.process.stdout)
        self.assertEqual(run["solver"], "direct")
        self.assertLess(run["l2_error"], 1e-11)

    def test_an_eigenvalue_is_no_result(self):
        # The one free unknown has the stiffness 4 and the mass 1/8.
        self.assert_stops(1, "singular", geometry="uniform square", level=2,
                          degree=1, reaction=-32, source=1)

    def test_overflow_is_no_result(self):
        self.assert_stops(1, "overflow", source="1e300", diffusion="1e-300")
