"""Solids that are curved, refined, or both."""
import math

from solids import SIDES, Solid
from support import DATA, FORMATS, ProgramTest, rate, slope

BALL = dict(mesh=DATA / "cases" / "ball.msh",
            curves="skin: x^2 + y^2 + z^2 - 1")
SMOOTH = dict(
    exact="sin(x+y)*exp(z)", source="sin(x+y)*exp(z)",
    gradient="cos(x+y)*exp(z); cos(x+y)*exp(z); sin(x+y)*exp(z)")


class Curved(ProgramTest):
    def test_orders_on_the_ball(self):
        for k, cycles in [(2, 2), (3, 3), (4, 2)]:
            runs = self.solve(degree=k, cycles=cycles, **BALL, **SMOOTH)
            self.assertGreater(rate(runs, "l2_error"), k + 0.9)
            self.assertGreater(rate(runs, "h1_error"), k - 0.1)

    def test_volume_and_area_of_the_ball(self):
        for ranks in [1, 3]:
            run, = self.solve(degree=2, reaction=1, neumann="skin: 1",
                              source=1, ranks=ranks, **BALL)
            self.assert_close(run["source_integral"], 4 * math.pi / 3, 1e-7)
            self.assert_close(run["fluxes"]["skin"], 4 * math.pi, 1e-7)

    def test_a_rim_with_a_sharp_angle(self):
        # A lens from a sphere of the radius 10, with a rim of the radius 1.5.
        height = 10 - math.sqrt(100 - 1.5**2)
        for run in self.solve(mesh=FORMATS / "lens.msh", source=1, cycles=2,
                              curves="wall: x^2 + y^2 + z^2 - 100", degree=2):
            self.assert_close(run["source_integral"],
                              math.pi * height**2 * (10 - height / 3), 1e-7)

    def test_refinement_keeps_a_files_shape(self):
        for settings in [dict(cycles=2), dict(cycles=4, strategy="adaptive")]:
            runs = self.solve(mesh=DATA / "cases" / "ball_order2.msh",
                              degree=3, source=1, **settings)
            self.assert_close(runs[-1]["source_integral"],
                              runs[0]["source_integral"], 1e-12)
            self.assertIn("order 2", self.notes()["geometry order"])

    def test_cells_that_would_fold_get_a_note(self):
        self.solve(mesh=FORMATS / "ball.msh", degree=3, level=2)
        self.assertIn("do not follow", self.notes()["geometry order"])
        self.solve(mesh=FORMATS / "inclusion.msh", source="core: 1",
                   curves="iface: x^2 + y^2 + z^2 - 0.25", degree=2,
                   diffusion="core: 10 | shell: 1", strategy="adaptive",
                   dirichlet="outer: 0", cycles=5)
        self.assertIn("would fold", self.notes()["geometry order"])

    def test_other_cells_stay_straight_with_a_note(self):
        mesh = Solid.cube("hexahedra", 2, 0).moved(
            lambda x, y, z: (x, y, z * (1 + x * x / 5)))
        run, = self.solve(mesh=mesh, exact=1, boundaries="lid: z > 0.99",
                          curves="lid: z - 1 - x^2 / 5")
        self.assert_close(run["integral"], 1.075, 1e-12)
        self.assertIn("geometry order", self.notes())

    def test_a_level_set_elsewhere_is_refused(self):
        self.assert_refused("Mesh/Curves.*skin", mesh=BALL["mesh"],
                            curves="skin: x^2 + y^2 + z^2 - 2")


class Refined(ProgramTest):
    def test_uniform_orders(self):
        for kind in ["tetrahedra", "hexahedra"]:
            runs = self.solve(mesh=Solid.cube(kind, 2), degree=2, cycles=3,
                              **SMOOTH)
            self.assertEqual(runs[2]["cells"], 64 * runs[0]["cells"])
            self.assertGreater(rate(runs, "h1_error"), 1.85)

    def test_ficheras_corner(self):
        # Its edges allow N^(-2/3) log(N)^(7/6), and uniform cycles N^(-2/9).
        hexahedra = Solid.cube("hexahedra", 2, 0).moved(
            lambda *point: tuple(2 * x - 1 for x in point))
        hexahedra.cells.pop()
        for start in [dict(geometry="Fichera"), dict(mesh=hexahedra)]:
            runs = self.solve(source=1, degree=2, strategy="adaptive",
                              cycles=30, unknowns=25000, **start)
            self.assertGreater(slope(runs[-6:], "estimate"), 0.5)

    def test_periodic_faces_are_cut_alike(self):
        # A shift by half a period maps the meshes onto themselves.
        for kind in ["tetrahedra", "hexahedra"]:
            runs = [self.solve(
                mesh=Solid.cube(kind, 2, 0), boundaries=SIDES, degree=2,
                periodic="left, right | front, back | bottom, top", reaction=1,
                source=f"exp(3 * (cos(2*pi*(x-{s})) + cos(2*pi*(y-{s}-0.1))))",
                strategy="adaptive", cycles=5)[-1] for s in (0, 0.5)]
            self.assert_close(runs[0]["energy"], runs[1]["energy"], 1e-3)

    def test_the_last_mesh_is_read_back(self):
        mixed = Solid.cube("mixed", 2).mark(7, 2, lambda x, y, z: x == 0)
        mixed.mark(8, 1, lambda x, y, z: x == 1 and y == 0)
        mixed.arrays["k"] = [1 + c % 3 for c in range(len(mixed.cells))]
        one = Solid.cube("tetrahedra", 2, 0)
        crack = one + one.moved(lambda x, y, z: (x + 1, y, z))
        for start, problem in [
                (BALL, dict(source="exp(x)", robin="skin: 1; 0")),
                (dict(mesh=mixed), dict(diffusion="k",
                                        dirichlet="7: 0 | 8: 1")),
                (dict(mesh=crack), dict(source="x < 1 ? x^6 : 0"))]:
            last = self.solve(degree=2, strategy="adaptive", cycles=4, **start,
                              **problem)[-1]
            saved = (self.output / last["mesh_file"]).rename(
                self.folder / last["mesh_file"])
            self.assert_same(self.solve(mesh=saved, degree=2, **problem),
                             [last], 1e-8, ["cells", "dofs", "energy"])

    def test_ranks_agree(self):
        settings = dict(geometry="Voronoi cube", source=1, degree=2,
                        strategy="adaptive", cycles=3)
        self.assert_same(self.solve(ranks=3, **settings),
                         self.solve(**settings), 1e-8, ["dofs", "energy"])
