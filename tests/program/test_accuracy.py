"""relative_estimate and eigenvalue_estimates against true errors.

With HCT_VEM_TABLE set, it takes more meshes, and prints the ranges that
doc/adaptivity.md gives.
"""
import math
import os

from polygons import SIDES, Polygons
from support import ROOT, SINES, Mesh, ProgramTest

IS_WHOLE = "HCT_VEM_TABLE" in os.environ
DEGREES = "1, 2, 3, 4, 5, 6"
UNIFORM = dict(cycles=4)
ADAPTIVE = dict(strategy="adaptive", cycles=25, unknowns=3000)

SQUARES = {
    "triangles": [dict(geometry="uniform square"), dict(mesh=Mesh.square(3))],
    "polygons": [dict(mesh=Polygons.squares(2), boundaries=SIDES),
                 dict(geometry="Voronoi", cells=6),
                 dict(geometry="Voronoi", cells=6, lloyd=0),
                 dict(mesh=Polygons.chevrons(2), boundaries=SIDES),
                 dict(mesh=Polygons.agglomerates(4, 6, 1), boundaries=SIDES)]}


def l_shape(square):
    return dict(merge="true", mesh=square + square.moved(lambda x, y: (-x, y))
                + square.moved(lambda x, y: (-x, -y)))


L_SHAPES = {
    "triangles": [dict(geometry="L-shape")],
    "polygons": [l_shape(Polygons.squares(1)), l_shape(Polygons.chevrons(2)),
                 l_shape(Polygons.agglomerates(2, 3, 1))]}


def by_norm(square):
    """The true relative error, from the square of u's H1 seminorm."""
    return lambda run: run["h1_error"] / math.sqrt(square)


def by_energy(energy):
    """The same from u's energy, by Galerkin orthogonality."""
    def error(run):
        share = abs(1 - run["energy"] / energy)
        return math.sqrt(share) if share > 1e-10 else 0
    return error


SMOOTH = [
    (SINES, by_norm(math.pi**2 / 2)),
    (dict(exact="sin(3*pi*x)*cos(4*pi*y)",
          source="25*pi^2*sin(3*pi*x)*cos(4*pi*y)"),
     by_norm(6.25 * math.pi**2)),
    (dict(exact="exp(5*x)*cos(5*y)"), by_norm(2.5 * math.expm1(10))),
    (dict(exact="cos(2*pi*x)*cos(pi*y)", neumann=0,
          source="5*pi^2*cos(2*pi*x)*cos(pi*y)"), by_norm(1.25 * math.pi**2))]

TORSION = (1 - 192 / math.pi**5 * sum(
    math.tanh(n * math.pi / 2) / n**5 for n in range(1, 9999, 2))) / 12
SINGULAR = [
    (dict(source=1), by_energy(TORSION)),
    (dict(exact="(x^2+y^2)^(1/4)*cos(atan2(y,x)/2)"),
     by_norm(math.asinh(1) / 2))]
CORNER = (dict(exact="(x^2 + y^2)^(1/3) * cos(2/3*atan2(-x - y, y - x))"),
          by_norm(1.836226661875))


def layer(width):
    return (dict(diffusion=width**2, reaction=1, source=1,
                 dirichlet="left, right: 0"),
            by_energy(1 - 2 * width * math.tanh(0.5 / width)))


def strip(square):
    return dict(mesh=square.moved(lambda x, y: (x, y / 100)),
                boundaries="left: x < 1e-9 | right: x > 1 - 1e-9")


# Distorted cells, and ones that follow the strip.
STRIPS = {
    "triangles": [dict(mesh=square.moved(lambda x, y: (x, y / 100)))
                  for square in [Mesh.square(3), Mesh.square(1)]],
    "polygons": [strip(Polygons.squares(2)), strip(Polygons.squares(1)),
                 strip(Polygons.chevrons(2)),
                 strip(Polygons.agglomerates(4, 6, 1))]}
ON_STRIPS = [
    (dict(exact="sin(pi*x)*sin(100*pi*y)",
          source="10001*pi^2*sin(pi*x)*sin(100*pi*y)"),
     by_norm(10001 * math.pi**2 / 400)),
    (dict(exact="sin(3*pi*x)", source="9*pi^2*sin(3*pi*x)",
          dirichlet="left, right: 0"), by_norm(9 * math.pi**2 / 200))]


class Calibration(ProgramTest):
    def assert_ratios(self, title, pairs, lowest=0.25, highest=4):
        """Of estimates to true errors, from where the solver's tolerance plays
        no part up to where the estimate can still tell them apart."""
        ratios = [ours / true for ours, true in pairs if 1e-9 < true < 0.3]
        if IS_WHOLE:
            print(f"{title}: {min(ratios):.2f} to {max(ratios):.2f}",
                  f"in {len(ratios)} solves")
        self.assertGreater(min(ratios), lowest, title)
        self.assertLess(max(ratios), highest, title)

    def check(self, title, groups, **bounds):
        for kind in SQUARES:
            self.assert_ratios(f"{title} on {kind}", [
                (run["relative_estimate"], error(run))
                for problems, meshes, cycles in groups
                for problem, error in problems
                for mesh in (meshes[kind] if IS_WHOLE else meshes[kind][-1:])
                for run in self.solve(degree=DEGREES, **problem, **mesh,
                                      **cycles)], **bounds)

    def test_smooth(self):
        self.check("smooth", [(SMOOTH, SQUARES, UNIFORM)])

    def test_singular(self):
        self.check("singular", [
            (problems, meshes, cycles) for cycles in [UNIFORM, ADAPTIVE]
            for problems, meshes in [(SINGULAR, SQUARES),
                                     ([CORNER], L_SHAPES)]])

    def test_layers(self):
        self.check("layers", [([layer(0.03), layer(0.001)], SQUARES, UNIFORM)])

    def test_stretched_cells_err_on_the_safe_side(self):
        self.check("stretched", [(ON_STRIPS, STRIPS, UNIFORM)], highest=8)

    def test_checkerboard(self):
        # The Dirichlet data are not 0, but the error comes from the origin.
        error = by_energy(0.565011543757**2)
        self.assert_ratios("checkerboard", [
            (run["relative_estimate"], error(run)) for run in self.solve(
                ROOT / "prm" / "kellogg.prm", degree=DEGREES, cycles=60)])

    def test_waves(self):
        pairs = []
        for w in [13.35, 20, 54.8]:  # the first is nearly a resonance
            for run in self.solve(exact=f"sin({w}*(0.6*x + 0.8*y))", level=2,
                                  reaction=-w * w, degree=DEGREES, cycles=3):
                error = math.hypot(run["h1_error"] / w, run["l2_error"])
                pairs.append((run["relative_estimate"], error))
                if error > 0.3:
                    self.assertGreater(run["relative_estimate"], 0.1)
        self.assert_ratios("waves", pairs)

    def test_a_point_source_counts_as_in_l2(self):
        runs = self.solve(points="(0.3, 0.4): 1", degree=DEGREES, cycles=5,
                          exact="-log(((x-0.3)^2 + (y-0.4)^2)/0.3)/(4*pi)")
        size, = self.solve(exact="-log(((x-0.3)^2 + (y-0.4)^2)/0.3)/(4*pi)",
                           dirichlet=0, level=6)
        self.assert_ratios("point source", [
            (run["relative_estimate"], run["l2_error"] / size["l2_error"])
            for run in runs])

    def test_eigenvalues(self):
        square = sorted(math.pi**2 * (i * i + j * j)
                        for i in range(1, 9) for j in range(1, 9))[:20]
        for kind, cases in dict(
                triangles=[(dict(level=3), square), (dict(
                    geometry="L-shape", level=2), [9.6397238440219])],
                polygons=[(dict(geometry="Voronoi", cells=30), square),
                          (L_SHAPES["polygons"][1], [9.6397238440219])]
                ).items():
            self.assert_ratios(f"eigenvalues on {kind}", [
                (estimate, value / true - 1) for mesh, exact in cases
                for run in self.solve(degree=DEGREES, cycles=2,
                                      modes=len(exact), **mesh)
                for estimate, value, true in zip(
                    run["eigenvalue_estimates"], run["eigenvalues"], exact)])

    def test_an_eigenvalue_whose_terms_nearly_cancel(self):
        run, = self.solve(level=3, degree=2, modes=1, reaction=-19.735)
        error = 1 - (2 * math.pi**2 - 19.735) / run["eigenvalues"][0]
        self.assertTrue(0.25 < run["eigenvalue_estimates"][0] / error < 4)
        self.assertIn("coarse mesh", self.notes())


class CoarseMesh(ProgramTest):
    def test_units_and_ranks_do_not_matter(self):
        def solve(length=1, k=1, **settings):
            return self.solve(
                mesh=Mesh.square(5), scale=length, diffusion=k,
                reaction=f"x < {length / 2} ? {50 * k / length**2} : 0",
                source=1, dirichlet="left: 0", robin=f"top: {k / length}; 0",
                **settings)
        for settings in [dict(ranks=3), dict(length=1e-6, k=1e9)]:
            self.assert_same(solve(**settings), solve(), 1e-6,
                             ["relative_estimate"])

    def test_the_note_says_what_is_off_and_what_to_change(self):
        thin = dict(diffusion=1e-5, reaction=1, source=1)
        for words, settings in [
                ("At degree 1, the solution [^,]*Mesh/Level",
                 dict(SINES, degree="1, 5", level=2)),
                ("Refinement/Cycles", dict(SINES, strategy="adaptive")),
                ("Refinement/Tolerance",
                 dict(SINES, strategy="adaptive", cycles=9, goal=100)),
                ("Maximum unknowns",
                 dict(SINES, strategy="adaptive", cycles=9, degree=1,
                      unknowns=20)),
                (r"eigenvalue \d+ on", dict(modes=40, level=2)),
                ("the solution", dict(robin="-1.376; x - 0.5", level=2)),
                ("the solution", dict(
                    dirichlet="300 + sin(5*pi*y)", level=3, degree=1,
                    solver="iterative", tolerance=1e-3)),
                ("variation", dict(dirichlet="left: 300 + sin(5*pi*y)",
                                   reaction=1, source=300, level=2)),
                ("layer", dict(  # beside a stiff half, which has the energy
                    geometry="uniform square", level=3, degree=1,
                    diffusion="x < 0.5 ? 100 : 1e-6", reaction="x > 0.5",
                    source="x > 0.5", dirichlet="bottom: 0 | top: 1")),
                ("layer", dict(thin, degree=1, level=7)),
                ("layer", dict(thin, degree=4, level=3))]:
            with self.subTest(settings):
                self.solve(**settings)
                self.assertRegex(self.notes()["coarse mesh"], words)
                self.assertNotIn("degree 5", self.notes()["coarse mesh"])

    def test_boundary_data_that_are_missed_altogether(self):
        peak = "exp(-((y - 0.3)/0.0005)^2)"
        for settings in [dict(dirichlet=f"left: {peak} | all: 0", ranks=2),
                         dict(dirichlet="right: 0", neumann=f"left: {peak}"),
                         dict(robin=f"1e6; 1e6*{peak}")]:
            run, = self.solve(level=3, **settings)
            self.assertGreater(run["relative_estimate"], 0.9)
            self.assertIn("coarse mesh", self.notes())

            # Beside a strong source, they matter little.
            run, = self.solve(level=3, source=1e3, **settings)
            self.assertLess(run["relative_estimate"], 0.1)

    def test_good_runs_get_none(self):
        for settings in [
                dict(SINES, cycles=6, degree=1), dict(), dict(dirichlet=300),
                dict(SINES, strategy="adaptive", cycles=9),
                dict(dirichlet=300, level=6, degree=4),
                dict(dirichlet=300, reaction=1e4, source=3e6, level=5,
                     degree=3, solver="iterative", tolerance=1e-6),
                dict(neumann=0, reaction="1 + x", source="3 + 3*x", level=7),
                dict(modes=1, reaction="-2*pi^2", level=3, degree=4),
                dict(neumann=0, modes=1), dict(neumann=0, modes=1, level=6),
                dict(diffusion=1e-5, reaction=1, source=1, level=7, degree=4),
                dict(dirichlet="top: 1 | all: 0", level=4),
                dict(points="(0.3, 0.4): 1", level=4)]:
            with self.subTest(settings):
                self.solve(**settings)
                self.assertNotIn("coarse mesh", self.notes())
                self.assertNotIn("too coarse", self.process.stdout)
