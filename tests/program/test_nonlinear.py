"""Data that depend on u, and Newton's method."""
import math
import re

from polygons import Polygons
from solids import Solid
from support import Mesh, ProgramTest, rate

SIGMA = 5.67e-8


class Nonlinear(ProgramTest):
    def changes(self):
        """Of each run, from the log."""
        return [[float(change) for change in re.findall(
            r"Newton step \d+: change (\S+), residual \d", part)]
            for part in self.process.stdout.split(" unknowns\n")[1:]]

    def test_convergence_is_quadratic(self):
        cases = [dict(diffusion="1 + u^2"), dict(source="1.5*exp(u)"),
                 dict(diffusion="2 + uy^2; u/4; 2"), dict(reaction="9*u*ux"),
                 dict(velocity="u; 0.3*uy", diffusion=0.1, source=0),
                 dict(neumann="top: 2*(1 - u^4)"), dict(robin="top: 5*u^2; 3"),
                 dict(diffusion="1 + uz^2 + ux^2", geometry="cube", level=2)]
        for solver, ranks in [("direct", 1), ("iterative", 3)]:
            runs = self.solve_each(
                cases, ranks, geometry="Voronoi", cells=12, source=2,
                dirichlet="left: 0 | right: 1", solver=solver)
            for case, run, changes in zip(cases, runs, self.changes()):
                with self.subTest(case, solver=solver):
                    self.assertEqual(len(changes), run["newton_steps"])
                    self.assertLessEqual(len(changes), 8)
                    before, last = changes[-2:]
                    self.assertLess(last, 1e-3)
                    self.assertLess(last, 10 * before**2)

    def test_orders(self):
        """Scherk's surface, and a front of Burgers' equation."""
        cases = [dict(problem, degree=k) for k in [1, 2, 3, 4] for problem in [
            dict(diffusion="1/sqrt(1 + ux^2 + uy^2)",
                 exact="log(cos(y)/cos(x))"),
            dict(diffusion=0.25, velocity="u; 0", exact="-tanh(2*x - 1)")]]
        for run in self.solve_each(cases, mesh=Mesh.square(4), cycles=3):
            self.assertGreater(rate(run["runs"], "h1_error"),
                               run["degree"] - 0.15)

    def test_polynomials_on_all_cells(self):
        """The fluxes balance the source."""
        for run in self.solve_each(
                [dict(mesh=Polygons.agglomerates(5, 3, 2)),
                 dict(mesh=Solid.cube("pyramids", 1)),
                 dict(geometry="Voronoi cube", cells=4)], exact="x^2",
                diffusion="1 + u", source="-2 - 2*u - ux^2"):
            self.assertLess(run["h1_error"], 1e-9)
            self.assert_close(run["source_integral"], -4, 1e-9)
            self.assert_close(sum(run["fluxes"].values()), 4, 1e-9)

    def test_radiation_alone_finds_the_positive_root(self):
        for run in self.solve_each(
                [dict(level=level, solver=solver) for level in [1, 3, 5]
                 for solver in ["direct", "auto"]], diffusion=1e5, source=1e4,
                neumann=f"all: {SIGMA}*(300^4 - u^4)"):
            self.assert_close(run["integral"],
                              (300**4 + 2500 / SIGMA)**0.25, 1e-4)

    def test_a_condition_at_a_point(self):
        mesh = Mesh.square(2)
        mesh.elements.append(((0,), "tip"))
        run, = self.solve(mesh=mesh, source=16, robin="tip: u^3; 0", initial=1,
                          probes="0, 0")
        self.assert_close(run["probes"], [2], 1e-9)
        self.assert_close(run["fluxes"]["tip"], -16, 1e-9)

    def test_steep_laws_converge(self):
        steep, iron = self.solve_each(
            [dict(diffusion="exp(8*u)", dirichlet="left: 0 | right: 1"),
             dict(diffusion="3.8*exp(2.17*(ux^2 + uy^2)) + 396.2",
                  dirichlet="left: 0", neumann="right: 45520")], level=4)
        self.assert_close(steep["fluxes"]["right"], math.expm1(8) / 8, 0.01)
        b = 2 * iron["integral"]
        self.assert_close((3.8 * math.exp(2.17 * b * b) + 396.2) * b, 45520,
                          1e-8)

    def test_cycles_start_from_the_last_solution(self):
        for ranks in [1, 3]:
            for run in self.solve_each(
                    [dict(geometry="Voronoi", cells=20), dict(level=2),
                     dict(geometry="cube", level=2)], ranks, cycles=3,
                    strategy="adaptive", diffusion="1 + u^2", exact="x^3",
                    source="-6*x - 24*x^7"):
                first, *_, last = (row["newton_steps"] for row in run["runs"])
                self.assertLessEqual(last, first - 2)

    def test_failures_tell_the_cause_and_the_load(self):
        for words, settings in [
                (r"Newton.* beyond 97\.\d%", dict(source="7*exp(u)")),
                (r"Newton.* beyond 50(\.\d)?%.*Diffusion is not positive",
                 dict(diffusion="1 - u", dirichlet="left: 0 | right: 2",
                      ranks=3)),
                ("Newton.* even with a small share",
                 dict(source="1 + u^2", neumann="all: 0"))]:
            with self.subTest(words):
                self.assert_stops(1, words, level=2, degree=3, **settings)

    def test_refusals(self):
        for words, settings in [
                ("Eigenvalues cannot .* nonlinear",
                 dict(diffusion="1 + u", modes=1)),
                ("Initial value: .*Diffusion is not positive",
                 dict(diffusion="u", dirichlet="left: 1")),
                ('"u" is unknown.* key cannot depend.* Neumann and Robin',
                 dict(dirichlet="u")),
                ('"ux" is unknown', dict(neumann="left: ux")),
                ('"u" is unknown.* equation diffusion',
                 dict(equation="elasticity", young="1 + u"))]:
            with self.subTest(words):
                self.assert_refused(words, **settings)
