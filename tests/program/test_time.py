"""Time steps: their order, their error, pulses, and the balance of heat."""
import math
import random

from polygons import Polygons
from solids import Solid
from support import Mesh, ProgramTest

PROBES = [(0.3, 0.4), (0.02, 0.5), (0.97, 0.9)]
INSULATED = dict(level=1, degree=1, neumann="all: 0", probes="0.3, 0.3")

# The space holds these solutions, so all of the error is that of the steps.
EXACT = [
    dict(exact="sin(5*t)*(1 + x^2 + y)", end=1,
         source="5*cos(5*t)*(1 + x^2 + y) - 2*sin(5*t)"),
    dict(exact="x*sin(3*t)", diffusion="1 + u^2", density="2 + u", end=1,
         source="(2 + u)*3*x*cos(3*t) - 2*u*sin(3*t)^2"),
    dict(exact="((x - 0.5)*cos(t) + (y - 0.5)*sin(t))^2 + 2e-6*t", end=3,
         diffusion=1e-6, velocity="0.5 - y; x - 0.5"),
    dict(exact="1/(1 - t)", source="u^2", neumann="all: 0", end=0.9),
    dict(exact="exp(t)*x", reaction="-1 + 0*t", diffusion="0.01 + t", end=3),
]


def relative_error(run, exact):
    """The largest at the probes, over the range of u."""
    def u(x, y, t):
        return eval(exact.replace("^", "**"), dict(vars(math), x=x, y=y, t=t))

    times, probes = run["history"]["times"], run["history"]["probes"]
    values = [u(x, y, t) for t in times for x in [0, 1] for y in [0, 0.5, 1]]
    return max(abs(value - u(*probe, t)) for t, row in zip(times, probes)
               for value, probe in zip(row, PROBES, strict=True)) / (
        max(values) - min(values))


def simpson(times, values):
    return sum((times[i + 2] - times[i]) / 6
               * (values[i] + 4 * values[i + 1] + values[i + 2])
               for i in range(0, len(times) - 2, 2))


class Time(ProgramTest):
    def solve_exact(self, problem, cases):
        return self.solve_each(
            cases, mesh=Mesh.square(2), initial=problem["exact"],
            probes="; ".join(f"{x}, {y}" for x, y in PROBES), **problem)

    def test_fixed_steps_have_at_least_the_order_three(self):
        for problem in EXACT[:3]:
            end = problem["end"]
            runs = self.solve_exact(problem, [
                dict(step=end / n, times=f"every {end / 4}")
                for n in [16, 32]])
            self.assertEqual([run["time_steps"] for run in runs], [16, 32])
            coarse, fine = (relative_error(run, problem["exact"])
                            for run in runs)
            self.assertGreater(math.log2(coarse / fine), 3, problem)

    def test_the_error_follows_the_tolerance(self):
        tolerances = [1e-3, 1e-5, 1e-8]
        for problem in EXACT:
            runs = self.solve_exact(problem, [
                dict(accuracy=tolerance, times=f"every {problem['end'] / 3}")
                for tolerance in tolerances])
            for run, tolerance in zip(runs, tolerances):
                self.assertLess(relative_error(run, problem["exact"]),
                                10 * tolerance, problem)
            self.assertLess(runs[0]["time_steps"], 30, problem)

    def test_all_cells_degrees_and_conditions(self):
        """u is linear in space, with the three features at once."""
        u = "1 + x*t^2"
        for ranks in [1, 3]:
            cases = [dict(mesh=Polygons.chevrons(2), degree=k,
                          velocity="u; y") for k in range(1, 5)]
            cases += [dict(mesh=Mesh.disc(1), curves="rim: x^2 + y^2 - 1",
                           degree=5, velocity="u; y"),
                      dict(geometry="Voronoi cube", cells=4, degree=1,
                           velocity="u; y; 1"),
                      dict(mesh=Solid.cube("prisms", 1), velocity="u; y; 1",
                           solver="iterative")]
            for run in self.solve_each(
                    cases[::ranks], ranks, exact=u, initial=1, end=0.1,
                    times=0.1,
                    density="u", diffusion="0.1*u",
                    source="2*x*t*u + u*t^2 - 0.1*t^4",
                    robin=f"all: u; 0.1*u*t^2*nx + ({u})^2"):
                self.assertLess(run["l2_error"], 1e-6)

    def test_a_sudden_start_does_not_ring(self):
        places = [0.02, 0.06, 0.1, 0.2]
        for run in self.solve_each(
                [dict(step="auto"), dict(step=1e-3)], level=4, degree=4,
                dirichlet="left: 1", end=0.02,
                probes="; ".join(f"{x}, 0.5" for x in places)):
            rows = run["history"]["probes"]
            self.assertEqual(rows[0], [0] * 4)
            for before, row in zip(rows, rows[1:]):
                self.assertTrue(all(a < b < 1 for a, b in zip(before, row)))
                self.assertEqual(row, sorted(row, reverse=True))
            self.assert_close(rows[-1], [math.erfc(x / math.sqrt(0.08))
                                         for x in places], 1e-5)

    def test_no_pulse_is_lost(self):
        draw = random.Random(5).uniform
        cases, heats = [], []
        for _ in range(3):
            c, w = draw(5, 95), 10**draw(-6, -1)
            for key, pulse, heat in [
                    ("source", f"t > {c} && t < {c} + {w}", w),
                    ("source", f"exp(-((t - {c})/{w})^2)", w * math.pi**0.5),
                    ("source", f"max(0, 1 - abs(t - {c})/{w})", w),
                    ("neumann", f"left: (t - {c})^2 < {w}^2", 2 * w),
                    ("points", f"(0.2, 0.3): tanh((t - {c})/{w}) "
                     f"- tanh((t - {c})/{w} - 5)", 10 * w)]:
                cases.append({key: pulse})
                heats.append(heat)
        cases += [dict(source="t - floor(t) < 0.1", end=10),
                  dict(source="t > 3.5 && t < 3.6", step=10),
                  dict(neumann="left: 1e6*exp(-1e6*t)"),
                  dict(source="exp(-((x - t + 50)^2 + (y - 0.5)^2)/0.01)",
                       level=3)]
        heats += [1, 0.1, 1, 0.01 * math.pi]
        for run, heat, case in zip(self.solve_each(
                cases, **INSULATED, end=100, times="every 50"), heats, cases):
            with self.subTest(case):
                self.assert_close(run["integral"], heat, 1e-4)
                self.assertEqual(run["notes"], [])

    def test_a_pulse_on_one_rank_is_seen_by_all(self):
        cases = [dict(dirichlet="left: t > 3 && t < 3.1", end=4, level=3,
                      diffusion=0.01, times=4, accuracy=1e-3, degree=1)]
        one, three = (self.solve_each(cases, ranks)[0] for ranks in [1, 3])
        self.assertGreater(one["integral"], 1e-3)
        self.assert_close(three["integral"], one["integral"], 1e-3)

    def test_a_latent_heat_is_not_lost(self):
        for run, u in zip(self.solve_each(
                [dict(density="1 + u"),
                 dict(density="1 + 100*exp(-((u - 0.5)/0.01)^2)"),
                 dict(density="1 + 50*(u > 0.49 && u < 0.51)"),
                 dict(density="1 + 50*(u > 0.49 && u < 0.51)", step=1)],
                **INSULATED, source=1, end=4, times=4),
                [2, 4 - math.sqrt(math.pi), 3, 3]):
            self.assert_close(run["probes"], [u], 2e-5)

    def test_no_step_leaps_over_a_peak_in_u(self):
        for run, u in zip(self.solve_each(
                [dict(density="1 + 100*exp(-((u - 0.5)/0.003)^2) + 0*t"),
                 dict(source="1 - 0.99*(u > 0.52 && u < 0.525)")],
                **INSULATED, source=1, end=2, times=2, accuracy=1e-7),
                [2 - 0.3 * math.sqrt(math.pi), 2 - 0.495]):
            self.assert_close(run["probes"], [u], 1e-3)

    def test_no_step_leaps_over_growth(self):
        for run in self.solve_each(
                [dict(end=1e10), dict(end=100, step=5)], **INSULATED,
                source="u*(1 - u)", initial=0.01):
            self.assert_close(run["integral"], 1, 1e-4)

    def test_rounding_does_not_add_up(self):
        for run in self.solve_each(
                [dict(end=1e12, degree=4), dict(end=1e12, geometry="Voronoi"),
                 dict(end=100, diffusion="x < 0.5 ? 1e6 : 1"),
                 dict(end=1e12, velocity="0; 1e-30")], level=1, cells=9,
                initial="300 + x", neumann="all: 0"):
            self.assert_close(run["integral"] - 300, 0.5, 1e-5)
            self.assertLess(run["time_steps"], 150)

    def test_the_stored_heat_follows_sources_and_fluxes(self):
        """With rho = 1 + u, it is the integral of u + u^2/2."""
        run, = self.solve_each(
            [{}], geometry="Voronoi", cells=9, end=1, times="every 0.025",
            density="1 + u", source="t^2", diffusion=0.3, exact=0,
            dirichlet="left: t^3", neumann="top: t^2*(1 - u^4)")
        history = run["history"]
        self.assert_close(
            run["integral"] + run["l2_error"]**2 / 2,
            1 / 3 + sum(simpson(history["times"], flux)
                        for flux in history["fluxes"].values()), 1e-5)

    def test_a_rough_initial_value_keeps_its_heat(self):
        run, = self.solve_each(
            [{}], mesh=Mesh.square(4), density="west: 3 | east: 1", end=100,
            initial="west: 1 | east: 0", neumann="all: 0",
            probes="0.49, 0.5; 0.51, 0.5")
        self.assert_close(run["history"]["probes"][0], [1, 0], 1e-12)
        self.assert_close(run["probes"], [0.75, 0.75], 1e-7)

    def test_a_rough_initial_value_keeps_a_nonlinear_heat(self):
        """Beside the jump, its projection dips into the latent heat."""
        cases = [dict(density="u"), dict(density="west: 2*u | east: u"),
                 dict(density="1 + 200*exp(-((u - 0.44)/0.015)^2)")]
        for ranks, chosen in [(1, cases), (3, cases[:1])]:
            for run, u in zip(self.solve_each(
                    chosen, ranks, geometry="uniform square", level=3, end=50,
                    times=50, regions="west: x < 0.5 | east: x > 0.5",
                    initial="west: 1 | east: 0.5", neumann="all: 0",
                    accuracy=1e-3), [0.625**0.5, 0.75**0.5, 0.75]):
                self.assert_close(run["integral"], u, 1e-4)

    def test_a_body_at_rest_gets_no_note(self):
        for run in self.solve_each([dict(initial=20), dict(initial=0)],
                                   level=2, dirichlet="all: 20", end=1e6):
            self.assertEqual(run["notes"], [])
            self.assert_close(run["integral"], 20, 1e-9)

    def test_long_fixed_steps_get_a_note(self):
        self.solve(level=2, dirichlet="left: 1", end=0.1, step=0.05, times=0.1)
        self.assertIn("long steps", self.notes())

    def test_errors_that_a_flow_adds_up_get_a_note(self):
        short, long = self.solve_each(
            [dict(end=1), dict(end=20)], geometry="uniform square", level=2,
            degree=5, periodic="left, right | bottom, top", velocity="1; 0",
            diffusion=1e-6, initial="sin(2*pi*x)", step=0.25,
            times="every 1", probes="0.25, 0.5")
        self.assertGreater(short["probes"][0], 0.98)
        self.assertNotIn("long steps", short["notes"])
        self.assertLess(long["probes"][0], 0.9)
        self.assertIn("long steps", long["notes"])

    def test_names_that_hide_u_or_t_get_a_note(self):
        mesh = Solid.cube("prisms", 1)
        mesh.arrays["u"] = mesh.arrays["t"] = [2] * len(mesh.cells)
        for run, heat in zip(self.solve_each(
                [dict(source="u"), dict(source="t"), dict(source=1),
                 dict(neumann="all: t", constants="t = 2")],
                mesh=mesh, degree=1, neumann="all: 0", end=1), [2, 2, 1, 12]):
            self.assert_close(run["integral"], heat, 1e-6)
            self.assertEqual("hidden variable" in run["notes"], heat > 1)
