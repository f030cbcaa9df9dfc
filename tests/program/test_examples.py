"""Each example shows what it says. The adaptive ones are with adaptivity."""
import math

from support import ROOT, ProgramTest, rate, select


class Examples(ProgramTest):
    def example(self, name, **settings):
        runs = self.solve(ROOT / "prm" / f"{name}.prm", **settings)
        self.assertNotIn("coarse mesh", self.notes())
        return runs

    def assert_rates(self, runs, l2, h1):
        self.assertAlmostEqual(rate(runs, "l2_error"), l2, delta=0.2)
        self.assertAlmostEqual(rate(runs, "h1_error"), h1, delta=0.2)

    def test_poisson(self):
        runs = self.example("poisson")
        for k in [1, 2, 4, 6]:
            self.assert_rates(select(runs, degree=k), k + 1, k)
        self.assert_close(runs[-1]["probes"], [-1], 1e-9)

    def test_hole(self):
        runs = self.example("hole")
        self.assert_rates(runs, 5, 4)
        self.assert_close(runs[-1]["probes"], [-0.56], 1e-8)

    def test_well(self):
        run = self.example("well")[-1]
        self.assert_close(run["fluxes"], {"shore": 0.01}, 1e-9)
        self.assert_close(20 - run["probes"][0],
                          2.5 / math.pi * math.log(2.5), 1e-5)

    def test_fibres(self):
        run, = self.example("fibres")
        f, b = 0.09 * math.pi, 11 / 9
        self.assert_close(run["fluxes"]["right"], 1 + 2 * f / (
            b - f - 0.305827 * f**4 / b - 0.013362 * f**8 / b), 1e-7)

    def test_torsion(self):
        series = sum(math.tanh(n * math.pi / 2) / n**5
                     for n in range(1, 200, 2))
        run, = self.example("torsion")
        self.assert_close(2 * run["integral"],
                          (1 - 192 / math.pi**5 * series) / 3, 1e-6)
        self.assert_close(list(run["fluxes"].values()), [-0.5] * 4, 1e-4)

    def test_heat(self):
        run, = self.example("heat")
        flow = 30 / 2.915
        self.assert_close(run["fluxes"], {
            "inside": flow, "outside": -flow, "ends": 0}, 1e-11)
        self.assert_close(run["probes"][0], 20 - flow / 8, 1e-11)

    def test_anisotropic(self):
        self.assert_rates(self.example("anisotropic"), 5, 4)

    def test_neumann(self):
        runs = self.example("neumann")
        self.assert_rates(runs, 4, 3)
        self.assertAlmostEqual(runs[-1]["integral"], 0, delta=1e-13)
        self.assert_close(runs[-1]["fluxes"]["right"], -1, 1e-13)

    def test_fair_comparison(self):
        runs = self.example("fair_comparison")
        for k in [3, 4, 5]:
            for method in ["hct", "stabilized", "harmonic"]:
                series = select(runs, method=method, degree=k)
                self.assert_rates(series, k + 1, k)

    def test_compare(self):
        runs = self.example("compare")
        table = self.process.stdout.split("Convergence\n")[1].split("\n\n")[0]
        for method in ["hct", "stabilized", "harmonic"]:
            self.assert_rates(select(runs, method=method), 5, 4)
            self.assertEqual(table.count(method), 3)
        self.assert_rates(self.example(
            "compare", method="stabilized", projection="energy"), 3, 2)

    def test_voronoi(self):
        runs = self.example("voronoi")
        for k in [1, 2, 4]:
            self.assert_rates(select(runs, degree=k), k + 1, k)

    def test_heat_sink(self):
        run, = self.example("heat_sink")
        self.assert_close(run["fluxes"]["air"], -20, 1e-8)
        self.assertEqual(round(run["probes"][0]), 68)

    def test_voronoi_solid(self):
        runs = self.example("voronoi_solid")
        for k in [2, 3]:
            self.assert_rates(select(runs, degree=k), k + 1, k)

    def test_cook(self):
        self.assert_close(self.example("cook")[-1]["probes"][0][1], 23.965,
                          5e-4)

    def test_nafems(self):
        run = self.example("nafems_le1")[-1]
        self.assert_close(run["stresses"][0][1], 92.7, 1e-3)
        self.assertEqual(self.notes(), {})

        run, = self.solve(ROOT / "prm" / "nafems_le10.prm")
        self.assert_close(run["stresses"][0][1], -5.38, 5e-3)

        run, = self.example("nafems_fv32")
        for ours, theirs in zip(run["frequencies"], [
                44.623, 130.03, 162.70, 246.05, 379.90, 391.44], strict=True):
            self.assert_close(ours, theirs, 1e-3)

    def test_quench(self):
        run, = self.example("quench", end=120, times="every 40")
        self.assertEqual(self.notes(), {})
        for thick, thin, _ in run["history"]["probes"][1:]:
            self.assertTrue(25 < thin < thick < 850)

    def test_plume(self):
        run = self.example("plume", unknowns=5000)[-1]
        self.assert_close(run["source_integral"], 0.01125 * math.pi, 1e-4)
        self.assert_close(run["probes"], [1.425, 1.093], 0.05)

    def test_iron_core(self):
        outside, inside = self.example("iron_core", cycles=1)[-1]["probes"]
        self.assert_close((outside - inside) / 0.125, 1.95, 0.01)

    def test_honeycomb(self):
        runs = self.example("honeycomb")
        self.assert_rates(runs, 2, 1)
        for key in ["l2_interpolant_error", "h1_interpolant_error"]:
            self.assertAlmostEqual(rate(runs, key), 4, delta=0.05)

    def test_bad_cells(self):
        runs = self.example("bad_cells") + self.solve(
            ROOT / "prm" / "bad_cells.prm", degree=1)
        for k, order in [(1, ["harmonic", "hct", "stabilized"]),
                         (2, ["hct", "harmonic", "stabilized"]),
                         (3, ["hct", "harmonic", "stabilized"])]:
            ranked = sorted(select(runs, degree=k),
                            key=lambda run: run["h1_error"])
            self.assertEqual([run["method"] for run in ranked], order)
