"""Solids in files: what is read, what is refused, and what is written."""
import math

from solids import SIDES, Solid
from support import DATA, ProgramTest, read_vtu

PLACE = r"\([-\d.e]+, [-\d.e]+, [-\d.e]+\)"
LINEAR = dict(degree=1, exact="1 + x + 2*y + 3*z")


def volume_of(points, faces):
    total = 0
    for face in faces:
        a = points[face[0]]
        for b, c in zip(*[[points[v] for v in face[i:]] for i in (1, 2)]):
            total += sum(a[d] * (b[d - 2] * c[d - 1] - b[d - 1] * c[d - 2])
                         for d in range(3)) / 6
    return total


class Reading(ProgramTest):
    def test_layouts_and_senses_agree(self):
        mesh, settings = Solid.cube("mixed", 3), dict(source=1, degree=2)
        mirrored = mesh.moved(lambda x, y, z: (-x, y, z))
        expected = self.solve(mesh=mesh, **settings)
        for text in [mesh.legacy_text(), mirrored.text(),
                     mesh.shuffled(1).text(), mesh.shuffled(2).legacy_text(),
                     mesh.shuffled(3).text(new_layout=True)]:
            self.assert_same(
                self.solve(mesh=self.write("solid", text), **settings),
                expected, 1e-9, ["dofs", "integral", "energy"])

    def test_gmsh_versions_and_orders_agree(self):
        settings = dict(source=1, degree=2, dirichlet="base: 0")
        files = sorted((DATA / "formats").glob("solid_*.msh"))
        self.assertEqual(len(files), 3)
        expected = self.solve(mesh=files[0], **settings)
        for file in files:
            self.assert_same(self.solve(mesh=file, **settings), expected, 1e-9,
                             ["dofs", "integral", "energy"])
            self.assertEqual("geometry order" in self.notes(),
                             "order" in file.name)

    def test_built_in_meshes(self):
        for geometry, cells, volume in [("cube", 48, 1), ("Fichera", 336, 7),
                                        ("Voronoi cube", 80, 1)]:
            run, = self.solve(geometry=geometry, level=2, cells=10, exact=1)
            self.assertEqual((run["dimension"], run["cells"]), (3, cells))
            self.assert_close(run["integral"], volume, 1e-9)

    def test_units_do_not_matter(self):
        mesh, settings = Solid.cube("mixed", 2), dict(source=1, degree=2)
        run, = self.solve(mesh=mesh, **settings)
        for scale in [1e-9, 1e6]:
            scaled, = self.solve(mesh=mesh, scale=scale, **settings)
            self.assert_close(scaled["energy"], run["energy"] * scale**5, 1e-8)

    def test_a_crack_gets_a_note(self):
        one = Solid.cube("hexahedra", 2, 0)
        self.solve(mesh=one + one.moved(lambda x, y, z: (x + 1, y, z)))
        self.assertIn("area of 1,", self.notes()["coincident faces"])

    def test_hanging_nodes_on_a_dome_get_a_note(self):
        fine = Solid.cube("hexahedra", 2, 0)
        # The lower four cells become one, with their outer corners.
        big = tuple(fine.cells[c][i] for i, c in enumerate([0, 4, 6, 2] * 2))
        self.solve(mesh=Solid(fine.points, fine.cells[1::2] + [big]).moved(
            lambda x, y, z: (x, y, z + (x - x * x + y - y * y) / 50)))
        self.assertIn("thin gap", self.notes()["coincident faces"])

    def test_coincident_corners_are_welded(self):
        one = Solid.cube("hexahedra", 1)
        run, = self.solve(mesh=one.moved(lambda x, y, z: (x, y, z * (1 - y))),
                          degree=1, exact=1)
        self.assertEqual(run["dofs"], 6)
        self.assert_close(run["integral"], 0.5, 1e-12)


class Refusals(ProgramTest):
    def test_triangles_on_warped_quadrilaterals(self):
        hexahedra = Solid.cube("hexahedra", 2)
        above = [cell for i, cell in enumerate(
            Solid.cube("tetrahedra", 2).cells) if i // 6 % 2]
        self.assert_refused(
            PLACE + " in faces that do not match",
            mesh=Solid(hexahedra.points, hexahedra.cells[::2] + above))

    def test_bad_cells(self):
        one = Solid.cube("hexahedra", 1)
        faces = one.shuffled(1).cells[0]
        tips = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1),
                (0.2, 0.2, 2)]
        angles = [math.pi * i / 100 for i in range(200)]
        drum = Solid([(math.cos(a), math.sin(a), z)
                      for z in (0, 1) for a in angles], [
            [tuple(range(200)), tuple(range(200, 400))]
            + [(i, (i + 1) % 200, 200 + (i + 1) % 200, 200 + i)
               for i in range(200)]])
        for words, mesh in [
            ("not closed.*" + PLACE, Solid(one.points, [faces[1:]])),
            (PLACE + " is flat", one.moved(lambda x, y, z: (x + z / 2, y, 0))),
            ("overlap near " + PLACE,
             one + one.moved(lambda x, y, z: (x + 0.5, y + 0.1, z + 0.2))),
            ("overlap near " + PLACE, one + one.moved(
                lambda *point: tuple(0.4 + x / 5 for x in point))),
            ("overlap.*" + PLACE, Solid(tips, [(0, 1, 2, 3), (0, 1, 2, 5)])),
            (PLACE + " has three cells",
             Solid(tips, [(0, 1, 2, tip) for tip in (3, 4, 5)])),
            (PLACE + ".*hanging node", one + Solid.cube(
                "hexahedra", 2, 0).moved(lambda x, y, z: (x + 1, y, z))),
            ("400 vertices.*limits are 256", drum),
        ]:
            with self.subTest(words):
                self.assert_refused(words, mesh=mesh)

    def test_only_the_surface(self):
        mesh = Solid.cube("tetrahedra", 1).agglomerates(6, 0)
        mesh.mark(1, 2, lambda *point: True).cells = []
        self.assert_refused("volume", mesh=mesh)

    def test_bad_settings(self):
        for words, settings in [
            ("three coordinates", dict(probes="0.5, 0.5")),
            ("three coordinates", dict(points="(0.5, 0.5): 1")),
            ("outside", dict(probes="0.5, 0.5, 1.5")),
            ("kxx; kxy; kxz", dict(diffusion="1; 0; 1")),
            ("not positive definite", dict(diffusion="1; 0; 0; 1; 2; 1")),
            ("ux; uy; uz", dict(exact="x", gradient="1; 0")),
            ("stabilized.*plane", dict(method="stabilized")),
            ("harmonic.*plane", dict(method="harmonic")),
            ("Degree.*6", dict(degree=7)),
            ("cells.*(limit|need)", dict(level=12)),
            ("cells.*(limit|need)", dict(level=8, degree=6)),
        ]:
            with self.subTest(settings):
                self.assert_refused(words, geometry="cube", **settings)
        self.assert_refused("cells.*(limit|need)", geometry="Voronoi cube",
                            level=7)
        self.assert_refused("no shift or rotation.*" + PLACE,
                            mesh=Solid.cube("prisms", 3), boundaries=SIDES,
                            periodic="left, right")


class Merging(ProgramTest):
    def assert_conducts(self, mesh, tolerance=1e-10):
        """A seam that stays open would change the flux."""
        run, = self.solve(mesh=mesh, merge="true", degree=2, boundaries=SIDES,
                          dirichlet="left: 0 | right: 1")
        self.assertEqual(self.notes(), {})
        self.assertEqual(len(run["fluxes"]), 6)
        self.assert_close(run["fluxes"]["right"], 1, tolerance)

    def test_parts_that_were_meshed_apart(self):
        for west, m, east, n in [("hexahedra", 2, "hexahedra", 2),
                                 ("hexahedra", 2, "tetrahedra", 3),
                                 ("mixed", 3, "prisms", 4),
                                 ("tetrahedra", 1, "tetrahedra", 5)]:
            with self.subTest(west=west, east=east):
                self.assert_conducts((Solid.cube(west, m) + Solid.cube(
                    east, n, seed=2).moved(lambda x, y, z: (x + 1, y, z))
                ).moved(lambda x, y, z: (x / 2, y, z)))

    def test_octrees_whose_cells_have_their_own_points(self):
        def bent(x, y, z):
            return x + y * z / 3, y + x * z / 7, z + x * y * z / 3

        def rounded(x, y, z):
            return tuple(float(f"{c:.6g}") for c in
                         (x + y / 3 + 0.12345678, y + z / 7, z / 3 + x / 9))

        for seed in range(2):
            octree = Solid.loose_octree(12, seed)
            self.assert_conducts(octree)
            for function in [bent, rounded]:
                run, = self.solve(mesh=octree.moved(function), merge="true",
                                  degree=2, source=1)
                self.assertLessEqual(self.notes().keys(), {"coarse mesh"})
                self.assertEqual(run["cells"], 85)

    def test_a_part_in_the_middle_of_a_face(self):
        base = Solid.cube("hexahedra", 1)
        mesh = base + Solid.cube("tetrahedra", 2).moved(
            lambda x, y, z: (0.3 + x / 3 + y / 10, 0.2 + y / 3, 1 + z))
        mesh.marks = [(tuple(base.cells[0][4:]), 5)]
        run, = self.solve(mesh=mesh, merge="true", degree=2, reaction=1,
                          neumann="5: 1")
        self.assertLessEqual(self.notes().keys(), {"coarse mesh"})
        # The group keeps all of the face, also what is now inside.
        self.assert_close(run["integral"], 1, 1e-10)
        run, = self.solve(mesh=mesh, merge="true", degree=2, reaction=1,
                          neumann="all: 1")
        sides = 2 / 3 + 2 * math.hypot(1 / 10, 1 / 3)
        self.assert_close(run["integral"], 6 + sides, 1e-10)

    def test_lines_gain_the_hanging_nodes(self):
        mesh = Solid.cube("hexahedra", 1) + Solid.cube("hexahedra", 2).moved(
            lambda x, y, z: (x + 1, y, z))
        mesh.marks = [((4, 5), 7)]
        run, = self.solve(mesh=mesh, merge="true", degree=2, source=1,
                          dirichlet="7: 0", probes="1, 0, 0.3; 1, 0, 0.8")
        self.assertLess(max(map(abs, run["probes"])), 1e-12)


class Writing(ProgramTest):
    def written(self, **settings):
        run, = self.solve(**{"solution": "vtu", **settings})
        path = self.output / run["solution_file"]
        arrays = read_vtu(path)
        points = list(zip(*[iter(arrays["position"])] * 3))
        return arrays, points, path

    def test_values_lie_at_their_points(self):
        for settings in [dict(geometry="cube", degree=1),
                         dict(geometry="cube", degree=4),
                         dict(geometry="Voronoi cube", cells=9, degree=3),
                         dict(geometry="Voronoi cube", cells=9, degree=2,
                              solution="pieces")]:
            arrays, points, _ = self.written(**{**LINEAR, **settings})
            # Only the pieces on the two sides of a polygon repeat points.
            places = {tuple(round(x, 9) for x in point) for point in points}
            self.assertEqual(len(places) < len(points), "solution" in settings)
            self.assert_close(arrays["u"], [
                1 + x + 2 * y + 3 * z for x, y, z in points], 1e-9)

    def test_polyhedra_are_the_true_cells(self):
        arrays, points, _ = self.written(geometry="Voronoi cube", cells=9,
                                         degree=2)
        self.assertEqual(arrays["types"], [42] * 9)
        stream = iter(arrays["faces"])
        volumes = [volume_of(points, [
            [next(stream) for _ in range(next(stream))]
            for _ in range(next(stream))]) for _ in range(9)]
        self.assertGreater(min(volumes), 0)
        self.assert_close(sum(volumes), 1, 1e-12)

    def test_the_solution_file_is_a_mesh_again(self):
        for mesh in [Solid.cube("mixed", 2), Solid.cube("tetrahedra", 2)]:
            path = self.written(mesh=mesh, **LINEAR)[2]
            run, = self.solve(mesh=path.rename(self.folder / "again.vtu"),
                              **LINEAR)
            self.assertEqual(run["cells"], len(mesh.cells))
            self.assert_close(run["integral"], 4, 1e-12)

    def test_report_draws_the_surface_and_a_cut(self):
        for ranks in [1, 3]:
            self.solve(geometry="Fichera", level=2, source=1, ranks=ranks)
            report = (self.output / "report.html").read_text()
            self.assertRegex(report, "(?s)seen from.*cut open at y = 0.18")
            self.assertEqual(report.count("data:image/png"), 3)
