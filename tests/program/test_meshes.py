"""Unusual meshes that are valid, and plausible ones that are not."""
import struct

from support import DATA, Mesh, ProgramTest


def cracked():
    """The square, cut from the top to its middle, with doubled nodes."""
    mesh = Mesh.square(2)
    mesh.points[4] = (0.5, 0.5)
    mesh.points.append(mesh.points[7])
    mesh.elements = [
        (tuple(9 if v == 7 and (group == "east" or 8 in nodes) else v
               for v in nodes), group) for nodes, group in mesh.elements]
    mesh.elements += [((4, 7), "west face"), ((4, 9), "east face")]
    return mesh


class Meshes(ProgramTest):
    def test_crack(self):
        settings = dict(mesh=cracked(), level=2,
                        dirichlet="west face: y - 0.5 | east face: 0.5 - y")
        run, = self.solve(probes="0.5-1e-12, 0.8; 0.5+1e-12, 0.8; 0.5, 0.5",
                          **settings)
        self.assert_close(run["probes"], [0.3, -0.3, 0], 1e-9)
        self.assert_refused("on a crack", probes="0.5, 0.8", **settings)

    def test_nothing_flows_through_a_point(self):
        mesh = Mesh([(0, 0), (1, 0), (0, 1), (-1, 0), (0, -1)],
                    [((0, 1, 2), "a"), ((0, 3, 4), "b"), ((1, 2), "held")])
        self.assert_refused("imbalance is 0.5", mesh=mesh, source=1,
                            dirichlet="held: 0")

    def test_surfaces_that_overlap(self):
        for move in [lambda x, y: (x + 0.43, y + 0.31), lambda x, y: (x, y),
                     lambda x, y: (0.45 + x / 99, 0.4 + y / 99)]:
            self.assert_refused(
                "overlap", mesh=Mesh.square(6) + Mesh.square(6).moved(move))

    def test_surfaces_that_do_not_fit(self):
        other = Mesh.square(3).moved(lambda x, y: (x + 1, y))
        self.assert_refused("hanging node", mesh=Mesh.square(2) + other)

    def test_overlapping_regions(self):
        mesh = Mesh.square(2)
        mesh.elements += [(nodes, "both") for nodes, _ in mesh.elements
                          if len(nodes) == 3]
        run, = self.solve(mesh=mesh, diffusion="both: 2", source="west: 1")
        self.assertEqual(run["cells"], 8)
        self.assert_close(sum(run["fluxes"].values()), -0.5, 1e-12)
        self.assert_refused("two values", mesh=mesh,
                            diffusion="both: 2 | west: 1")
        self.assert_refused("no value .* east", mesh=mesh, diffusion="west: 1")

    def test_names_that_could_mean_several_groups(self):
        names = {"left": "Wall", "right": "wall", "top": "all", "bottom": "1"}
        mesh = Mesh.square(2).renamed(lambda name: names.get(name, name))
        run, = self.solve(mesh=mesh, dirichlet="Wall: 0 | wall: 1")
        self.assert_close(run["fluxes"]["wall"], 1, 1e-12)
        self.assert_refused("several", mesh=mesh, dirichlet="WALL: 0")
        self.assert_refused("called all", mesh=mesh, dirichlet="all: 0")

    def test_counts_are_not_trusted(self):
        for name, count, wrong in [
                ("inputs/plate.msh", "$Elements\n30", "$Elements\n29"),
                ("inputs/plate.msh", "$Nodes\n16", "$Nodes\n2000000000"),
                ("inputs/v41.msh", "2 1 2 18", "2 1 2 17"),
                ("inputs/v41.msh", "5 16 1 16", "5 9000000000 1 16"),
                ("formats/plate.mesh", "Triangles\n18", "Triangles\n17"),
                ("formats/plate.vtk", "POINTS 16", "POINTS 2000000000"),
                ("formats/plate_freefem.msh", "16 18 12", "16 17 12")]:
            with self.subTest(name=name, wrong=wrong):
                text = (DATA / name).read_text()
                self.assertIn(count, text)
                self.assert_refused("damaged", mesh=self.write(
                    "wrong.msh", text.replace(count, wrong)))

    def test_binary_counts_are_not_trusted(self):
        for name, count, wrong in [
                ("v22_binary.msh", b"$Elements\n30", b"$Elements\n29"),
                ("v41_binary.msh", struct.pack("<iq", 2, 18),
                 struct.pack("<iq", 2, 17))]:
            content = (DATA / "inputs" / name).read_bytes()
            self.assertEqual(content.count(count), 1)
            self.assert_refused("damaged", mesh=self.write(
                "wrong.msh", content.replace(count, wrong)))
