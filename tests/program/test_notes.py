"""Results that would mislead get a note, and sound ones get none."""
import math

from polygons import SIDES, Polygons
from support import DATA, GENERAL, SINES, Mesh, ProgramTest

HEATER = "if((x-0.37)^2 + (y-0.41)^2 < 0.005^2, 1/(pi*0.005^2), 0)"


class Notes(ProgramTest):
    def test_a_note_reaches_all_three_places(self):
        mesh = Mesh.square(2).renamed(lambda g: "<b>" if g == "top" else g)
        self.solve(mesh=mesh, dirichlet='"<b>": 1 | all: 0')
        text = self.notes()["Dirichlet jump"]
        self.assertRegex(text, r"\(0, 1\).*<b>")
        self.assertIn(text, self.process.stdout.split("Convergence")[1])
        report = (self.output / "report.html").read_text()
        self.assertLess(report.index("(Dirichlet jump)"), report.index("<h2"))
        self.assertNotIn("<b>", report)

    def test_sound_runs(self):
        for settings in [
                dict(GENERAL, degree="1, 4", level=5), dict(SINES, degree=3),
                dict(SINES, dirichlet="left: 0 | all: sin(pi*x)*sin(pi*y)",
                     level=2),
                dict(SINES, geometry="Voronoi", level=3, method="stabilized"),
                dict(geometry="honeycomb", exact="300 + x*y"),
                dict(diffusion="x", source=1, dirichlet="right: 0", level=3),
                dict(dirichlet="x", source="(x + 0.1)*3 - 3*x - 0.3"),
                dict(mesh=DATA / "field" / "periodic.msh")]:
            with self.subTest(settings):
                self.solve(**settings)
                self.assertEqual(self.notes(), {})

    def test_jumps_within_one_expression(self):
        for place in ["0.5", "0.3"]:
            self.solve(dirichlet=f"top: x + 0.01*(x > {place})")
            self.assertIn(f"at ({place}, 1)", self.notes()["Dirichlet jump"])
        self.solve(dirichlet="abs(x - 0.3)^0.1")
        self.assertNotIn("Dirichlet jump", self.notes())

    def test_each_kind_of_unresolved_data(self):
        strip = "(abs(x - 0.3771) < 0.002)"
        opposite = "(abs(x - 0.3811) < 0.002)"
        for name, settings in [
                ("Source", dict(source=f"{HEATER} - "
                                + HEATER.replace("0.41", "0.425"))),
                ("Neumann", dict(neumann=f"top: {strip} - {opposite}",
                                 reaction=1)),
                ("Diffusion", dict(diffusion=f"1; 0.9*{strip}; 1")),
                ("Source", dict(source=HEATER)),
                ("Source", dict(source=HEATER, geometry="Voronoi", ranks=2,
                                method="stabilized")),
                ("Reaction", dict(reaction=f"1 + 1e3*{strip}", source=1)),
                ("Diffusion", dict(diffusion=f"{strip} ? 1e-6 : 1", source=1)),
                ("Diffusion", dict(diffusion=f"1; 0; 1 + 99*{strip}")),
                ("Dirichlet", dict(dirichlet=f"top: 300 + {strip}")),
                ("Neumann", dict(neumann=f"top: {strip}", reaction=1)),
                ("alpha", dict(robin=f"top: 1 + 99*{strip}; 1"))]:
            with self.subTest(settings):
                self.solve(**settings)
                self.assertIn(name, self.notes()["unresolved data"])

    def test_adaptive_runs_find_what_they_miss(self):
        # The heater is a two-hundredth of the source.
        settings = dict(source=f"1 + 0.005*{HEATER}", strategy="adaptive",
                        cycles=60, goal=3e-4, degree=3)
        runs = self.solve(**settings)
        self.assertEqual(runs[-1]["stop"], "tolerance")
        self.assert_close(runs[-1]["source_integral"] - 1, 0.005, 0.1)
        self.assert_same(self.solve(ranks=3, **settings), runs, 1e-9,
                         ["dofs", "source_integral"])

        run = self.solve(neumann="top: 250*(abs(x - 0.3771) < 0.002)",
                         dirichlet="bottom: 0", strategy="adaptive", cycles=60,
                         goal=0.1)[-1]
        self.assert_close(run["fluxes"]["bottom"], -1, 0.02)

    def test_fluxes_balance_the_source_integral(self):
        for settings in [dict(level=2), dict(level=6, degree=1),
                         dict(geometry="Voronoi", method="hct, stabilized")]:
            for run in self.solve(source="x < y^2 ? 1 : 3", **settings):
                self.assert_close(sum(run["fluxes"].values()),
                                  -run["source_integral"], 1e-10)
                self.assert_close(run["source_integral"], 7 / 3, 0.01)

    def test_many_small_cells_leave_large_ones_their_rule(self):
        small = Mesh.square(50).moved(lambda x, y: (2 + x / 99, y / 99))
        run, = self.solve(mesh=Mesh.square(2) + small, degree=1,
                          source="x < 1 ? exp(5*x) : 0")
        self.assert_close(run["source_integral"], math.expm1(5) / 5, 1e-10)

    def test_the_condition_number_has_no_unit(self):
        numbers = [self.solve(diffusion=k, degree=3, level=2, condition="true")
                   [0]["condition_number"] for k in [1, 1e-6, 1e6]]
        self.assert_close(numbers, numbers[:1] * 3, 1e-5)


class Merging(ProgramTest):
    def test_parts_with_other_nodes(self):
        names = {"left": "seam", "right": "cold"}
        other = Mesh.square(3).renamed(lambda g: names.get(g, g))
        for height in [1, 0.6]:
            mesh = Mesh.square(4).renamed(lambda g: g.replace("right", "face"))
            mesh += other.moved(lambda x, y: (x + 1 + 1e-9, height * y))
            self.assert_refused("Merge nodes", mesh=mesh)
            run, = self.solve(mesh=mesh, merge="true", exact="x*y", level=2)
            self.assertLess(run["h1_error"], 1e-10)
            self.assertEqual(self.notes(), {})
            # What is left of the longer side keeps its group.
            self.assertAlmostEqual(run["fluxes"].get("face", 0),
                                   (1 - height**2) / 2, delta=1e-7)

    def test_cells_with_their_own_nodes(self):
        mesh = Polygons.agglomerates(8, 5, 3)
        corners = [v for cell in mesh.cells for v in cell]
        numbers = iter(range(len(corners)))
        loose = Polygons(
            [tuple(c + 1e-8 * math.sin(i) * (0 < c < 1)
                   for c in mesh.points[v]) for i, v in enumerate(corners)],
            [[next(numbers) for _ in cell] for cell in mesh.cells])
        settings = dict(boundaries=SIDES, dirichlet="left: 0", source=1)
        self.assert_same(self.solve(mesh=loose, merge="true", **settings),
                         self.solve(mesh=mesh, **settings), 1e-6,
                         ["dofs", "energy"])

    def test_tiny_edges_stay(self):
        mesh = Polygons([(0, 0), (1, 0), (1, 1), (1e-8, 1), (0, 1 - 1e-8)],
                        [range(5)])
        run, = self.solve(mesh=mesh, merge="true", degree=1)
        self.assertEqual(run["dofs"], 5)
