"""Convection: consistency, orders, layers, and the solver."""
import math

from polygons import SIDES, Polygons
from solids import Solid
from support import ROOT, Mesh, ProgramTest, rate, slope

LAYER = dict(velocity="1; 0", source=1, dirichlet="left, right: 0")


class Convection(ProgramTest):
    def test_supg_keeps_polynomials(self):
        cases = []
        for k in range(1, 11):
            u, slope_of_u = f"(x + y/2)^{k}", f"{k}*(x + y/2)^{k - 1}"
            bend = f"{k * (k - 1)}*(x + y/2)^{max(k - 2, 0)}"
            data = dict(degree=k, exact=u, reaction="y", source=(
                f"y*{u} + (1 + y - x/2 - 0.01)*{slope_of_u} "
                f"- 0.0125*(1 + x)*{bend}"), diffusion="0.01*(1 + x)")
            cases.append(dict(data, mesh=Polygons.chevrons(2),
                              velocity="1 + y; -x"))
            if k <= 3:
                cases.append(dict(data, velocity="1 + y; -x; z",
                                  mesh=Solid.cube("hexahedra", 2)))
        for run in self.solve_each(cases):
            self.assertLess(run["h1_error"], 1e-8, run["degree"])

    def test_orders(self):
        """Where convection dominates, SUPG promises k + 1/2 in L2."""
        u, cosine = "sin(2*x + 3*y)", "cos(2*x + 3*y)"
        cases = [dict(mesh=Mesh.square(4), cycles=3, degree=k, diffusion=K,
                      source=f"{13 * K}*{u} + (2 + 3*x)*{cosine}")
                 for k in [1, 2, 3, 4] for K in [1, 1e-8]]
        for run, case in zip(self.solve_each(cases, velocity="1; x", exact=u),
                             cases):
            self.assertGreater(
                rate(run["runs"], "l2_error"),
                case["degree"] + (0.9 if case["diffusion"] == 1 else 0.5))
            self.assertEqual(run["notes"], [])

    def test_fluxes_and_energy(self):
        """u = (e^(5x) - 1) / (e^5 - 1)."""
        run, = self.solve(level=3, degree=6, velocity="5; 0",
                          dirichlet="left: 0 | right: 1")
        left = 5 / math.expm1(5)
        self.assert_close(run["fluxes"], {
            "left": -left, "right": left + 5, "bottom": 0, "top": 0}, 1e-9)
        self.assert_close(run["energy"], left + 5, 1e-8)

    def test_an_unresolved_layer_spoils_the_rest_only_without_supg(self):
        meshes = [Mesh.square(16), Polygons.agglomerates(20, 3, 1)]
        cases = [dict(mesh=mesh, boundaries=SIDES, degree=k)
                 for k in [1, 2, 4] for mesh in meshes]
        *stable, plain = self.solve_each(
            cases + [dict(cases[0], upwinding="none")], diffusion=1e-7,
            probes="0.2, 0.3; 0.4, 0.7", **LAYER)
        for run in stable:
            self.assert_close(run["probes"], [0.2, 0.4], 0.005)
            self.assert_close(sum(run["fluxes"].values()), -1, 1e-9)
            self.assertIn("coarse mesh", run["notes"])
        self.assertGreater(abs(plain["probes"][0] - 0.2), 0.1)

    def test_gmres_holds_up_at_all_peclet_numbers(self):
        meshes = [dict(level=6, degree=1, velocity="-1; 0.4"),
                  dict(geometry="Voronoi", degree=3, velocity="1 + y; -x"),
                  dict(geometry="cube", level=3, velocity="1; -0.4; z")]
        cases = [dict(mesh, diffusion=10.**-n) for mesh in meshes
                 for n in [0, 3, 8]]
        direct = self.solve_each(cases, solver="direct", source=1)
        for ranks in [1, 3]:
            runs = self.solve_each(cases, ranks, solver="iterative", source=1)
            self.assert_same(runs, direct, 1e-8, ["integral", "fluxes"])
            for run in runs:
                self.assertTrue(0 < run["iterations"] < 40, run["iterations"])

    def test_closed_streamlines(self):
        cases = [dict(solver=solver) for solver in ["iterative", "direct"]]
        self.assert_close(*(run["integral"] for run in self.solve_each(
            cases, level=4, velocity="0.5 - y; x - 0.5", diffusion=1e-7,
            source="1 + x")), 1e-7)

    def test_adaptivity_resolves_layers(self):
        runs = self.solve(ROOT / "prm" / "boundary_layer.prm", unknowns=12000)
        self.assertNotIn("coarse mesh", self.notes())
        late = [run for run in runs if run["dofs"] > 3000]
        self.assertGreater(slope(late, "h1_error"), 1.5)
        for run in runs[-5:]:  # K grad u . grad u has the integral 1/3
            true = run["h1_error"] * math.sqrt(0.002 * 3)
            self.assertTrue(0.5 < run["relative_estimate"] / true < 2)

    def test_refusals(self):
        for words, settings in [
                ("Eigenvalues cannot .* convection", dict(modes=1)),
                ("harmonic cannot .* convection", dict(method="harmonic")),
                ("Condition number cannot", dict(condition="true")),
                ("Velocity belongs", dict(equation="elasticity")),
                ("fixes the level of u", dict(neumann="all: 0")),
                ("bx; by; bz", dict(geometry="cube"))]:
            with self.subTest(words):
                self.assert_refused(words, velocity="1; 0", **settings)
