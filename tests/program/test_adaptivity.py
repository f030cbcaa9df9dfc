"""Optimal orders on singular problems, and the estimator's quality."""
from support import GENERAL, ROOT, ProgramTest, select, slope

L_SHAPE = ROOT / "prm" / "l_shape.prm"


def beyond(runs, dofs):
    return [run for run in runs if run["dofs"] > dofs]


class Adaptivity(ProgramTest):
    def assert_steady_efficiency(self, runs):
        ratios = [run["estimate"] / run["h1_error"]
                  for run in beyond(runs, 1000)]
        self.assertLess(max(ratios), 2 * min(ratios))
        self.assertGreater(min(ratios), 1)

    def test_l_shape(self):
        runs = self.solve(L_SHAPE)
        for k in range(1, 5):
            with self.subTest(degree=k):
                series = select(runs, degree=k)
                self.assert_close(
                    slope(beyond(series, 3000), "h1_error"), k / 2, 0.1)
                self.assert_steady_efficiency(series)
                self.assertEqual(series[-1]["stop"], "size limit")
                self.assertEqual(len(beyond(series, 20000)), 1)

    def test_uniform_refinement_loses_the_order(self):
        runs = self.solve(L_SHAPE, strategy="uniform", level=5, cycles=3,
                          degree="1, 3")
        for k in [1, 3]:
            self.assert_close(
                slope(select(runs, degree=k), "h1_error"), 1 / 3, 0.05)

    def test_degree_six_reaches_eight_digits(self):
        runs = self.solve(L_SHAPE, degree=6, goal=6e-8, unknowns=200000)
        self.assertEqual(runs[-1]["stop"], "tolerance")
        self.assertGreater(runs[-2]["estimate"], 6e-8)
        self.assertLess(runs[-1]["h1_error"], 1e-8)
        self.assert_steady_efficiency(runs)

    def test_kellogg(self):
        runs = self.solve(ROOT / "prm" / "kellogg.prm")
        for k in [1, 2]:
            series = beyond(select(runs, degree=k), 10000)
            self.assert_close(slope(series, "estimate"), k / 2, 0.1)
            self.assertLess(series[-1]["l2_error"], 1e-4)

    def test_layer(self):
        runs = self.solve(ROOT / "prm" / "layer.prm")
        self.assertEqual(runs[-1]["stop"], "tolerance")
        self.assert_close(slope(beyond(runs, 20000), "h1_error"), 1.5, 0.1)

    def test_the_whole_equation(self):
        runs = self.solve(strategy="adaptive", cycles=99, unknowns=8000,
                          degree=2, **GENERAL)
        self.assert_steady_efficiency(runs)
        self.assert_close(slope(beyond(runs, 1000), "estimate"), 1, 0.1)

    def test_no_estimate_for_a_polynomial_with_all_terms(self):
        flux = "nx*(2+x)*2*x + ny*(1+y)"
        run, = self.solve(
            level=2, diffusion="2+x; 0; 1+y", reaction="y", exact="x^2 + y",
            source="y*(x^2 + y) - 5 - 4*x", dirichlet="left: y",
            neumann=f"right: {flux}", robin=f"all: x; {flux} + x*(x^2 + y)")
        self.assertLess(run["estimate"], 1e-11)

    def test_the_final_mesh_reads_back(self):
        heat = ROOT / "prm" / "heat.prm"
        last = self.solve(heat, strategy="adaptive", cycles=4,
                          source="brick: 1000*y")[-1]
        self.assertEqual(last["stop"], "cycle count")
        mesh = self.output / last["mesh_file"]
        runs = self.solve(heat, source="brick: 1000*y", mesh=mesh)
        self.assert_same(runs, [last], 1e-10)
        self.assert_refused("would replace", heat, mesh=mesh,
                            strategy="adaptive")

    def test_stops_where_coordinates_run_out_of_digits(self):
        runs = self.solve(strategy="adaptive", cycles=300, degree=1,
                          dirichlet="top: 1 | right: 0")
        self.assertEqual(runs[-1]["stop"], "precision of the coordinates")

    def test_other_methods_refuse(self):
        self.assert_refused("harmonic.*adaptive", method="hct, harmonic",
                            strategy="adaptive")
