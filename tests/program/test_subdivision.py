"""Meshes that each rank refines for itself give the results of one rank."""
from solids import Solid
from support import GENERAL, Mesh, ProgramTest

FIGURES = ["cells", "dofs", "probes", "integral", "energy", "fluxes",
           "estimate"]
CUBE = Solid.cube("tetrahedra", 3).mark_sides()


class Subdivision(ProgramTest):
    def assert_independent(self, cases, ranks=3, **common):
        """Each case must have 256 cells a rank before its last refinement."""
        one, many = [self.solve_each(cases, n, **common) for n in [1, ranks]]
        for number, (ours, theirs) in enumerate(zip(many, one)):
            with self.subTest(case=number):
                self.assert_same(ours["runs"], theirs["runs"], 1e-8, FIGURES)
                self.assertEqual(ours["notes"], theirs["notes"])
        return many

    def test_built_in_meshes(self):
        plane = dict(level=6, probes="0.5, 0.5; 0.21, 0.77", cycles=2)
        self.assert_independent(
            [dict(geometry=name, **plane) for name in [
                "uniform square", "irregular square", "L-shape"]]
            + [dict(geometry="cube", level=5, probes="0.5, 0.5, 0.5"),
               dict(geometry="Fichera", level=4, probes="-0.5, 0.5, 0.5")],
            source="1 + x", diffusion="1 + x*x", degree=2)

    def test_files_with_all_conditions(self):
        self.assert_independent([
            dict(mesh=Mesh.square(10), level=3, cycles=2, degree=3,
                 probes="0.5, 0.5; 1, 1", points="(0.3, 0.3): 1", **GENERAL),
            dict(mesh=CUBE, level=3, degree=3, source="x*y", dirichlet="1: y",
                 robin="4: 1; z", probes="0.5, 0.4, 0.3")])

    def test_groups_are_those_of_the_first_level(self):
        self.assert_independent([
            dict(mesh=Mesh.square(10), level=3, cycles=2, probes="0.1, 0.1"),
            dict(geometry="cube", level=5, probes="0.1, 0.1, 0.1")],
            boundaries="spot: x < 1e-9 && abs(y - 0.3) < 0.04", degree=1,
            regions="core: abs(x - 0.4) < 0.13", diffusion="core: 9 | all: 1",
            dirichlet="spot: 0", source=1)

    def test_notes_that_look_at_neighbours(self):
        jump, corner, ring = self.assert_independent([
            dict(mesh=Mesh.square(10), level=3, probes="0.5, 0.5",
                 dirichlet="left: 1 | top, bottom: 0 | right: y > 0.4"),
            dict(mesh=CUBE, level=3, equation="elasticity", degree=2,
                 young=1, nu=0.3, source="0; 0; -1", dirichlet="1: 0; 0; 0",
                 sliding="3", probes="1, 1, 1"),
            dict(mesh=Mesh.square(10), level=3, equation="elasticity",
                 young=1, nu=0.3, model="axisymmetric", source="x; 0",
                 boundaries="seat: y < 1e-9 && x > 0.49",
                 dirichlet="seat: 0; 0", probes="0, 1")], ranks=4)
        self.assertIn("Dirichlet jump", jump["notes"])
        self.assertIn("singular stress", corner["notes"])
        self.assertIn("singular stress", ring["notes"])

    def test_fixed_points_and_lines(self):
        edge = Solid.cube("tetrahedra", 3).mark(
            7, 1, lambda x, y, z: x == y == 0)
        self.assert_independent([
            dict(mesh=edge, level=3, degree=2, dirichlet="7: z", source=1,
                 probes="1, 1, 1")])

    def test_four_faces_need_not_be_a_tetrahedron(self):
        cell = Solid([(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0.5, 0, 0)],
                     [[(0, 2, 1, 4), (0, 4, 1, 3), (1, 2, 3), (0, 3, 2)]])
        run, = self.solve(mesh=cell, level=2, exact="x*y + z")
        self.assertLess(run["h1_error"], 1e-12)

    def test_refusals(self):
        for words, settings in [
                (r"outside the mesh.*\(0, 0\) to \(1, 1\)",
                 dict(probes="2, 0")),
                ("stays empty", dict(regions="far: x > 2")),
                ("not a condition", dict(regions="odd: 2*(x > 0.99)"))]:
            self.assert_refused(words, level=7, ranks=3, **settings)
