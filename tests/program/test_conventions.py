"""What a file means beyond its list of cells: signs, ghosts, planes, rings."""
import re
import struct

from polygons import SIDES, Polygons
from support import Mesh, ProgramTest

# A strip of three unit squares.
POINTS = [(x, y, 0) for y in (0, 1) for x in range(4)]
SQUARES = [(9, [i, i + 1, i + 5, i + 4]) for i in range(3)]
ENDS = [(3, [0, 4]), (3, [3, 7])]


def vtk(cells, data="", points=POINTS):
    """A legacy file, from pairs of a cell's type and its nodes."""
    def lines(rows):
        return [" ".join(map(repr, row)) for row in rows]
    return "\n".join([
        "# vtk DataFile Version 3.0", "", "ASCII", "DATASET UNSTRUCTURED_GRID",
        f"POINTS {len(points)} double", *lines(points),
        f"CELLS {len(cells)} {sum(len(nodes) + 1 for _, nodes in cells)}",
        *lines([len(nodes), *nodes] for _, nodes in cells),
        f"CELL_TYPES {len(cells)}", *[str(kind) for kind, _ in cells], data])


def array(name, values, place="CELL"):
    return (f"{place}_DATA {len(values)}\nSCALARS {name} int\n"
            f"LOOKUP_TABLE default\n{' '.join(map(str, values))}\n")


class Conventions(ProgramTest):
    def solve_text(self, text, **settings):
        return self.solve(mesh=self.write("mesh", text), **settings)[-1]

    def assert_integral(self, expected, text, source=1):
        self.assert_close(self.solve_text(text, source=source)
                          ["source_integral"], expected, 1e-13)

    def test_signs_of_gmsh_are_orientations(self):
        for name in ["gmsh:physical", "CellEntityIds"]:
            for group in [1, 5]:
                text = vtk(SQUARES + ENDS,
                           array(name, [2, -2, 2, group, -group]))
                for ends in [f"{group}: 0", f"-{group}: 0",
                             f"{group}: 0 | -{group}: 0"]:
                    run = self.solve_text(text, dirichlet=ends,
                                          source="2: 2", probes="1.5, 0.5")
                    self.assert_close(run["probes"], [2.25], 1e-12)
        self.assert_refused("two conditions.*orientation",
                            mesh=self.write("mesh", text),
                            dirichlet="5: 0 | -5: 1")

        plain = Mesh.square(2).text()
        signed = re.sub(r"(?m)^(\d*[13579] [12] 2) (\d 1 )", r"\1 -\2", plain)
        self.assertGreater(signed.count(" 2 -"), 4)
        settings = dict(dirichlet="left, top: 0", source="west: 1 | east: 3")
        self.assert_same([self.solve_text(signed, **settings)],
                         [self.solve_text(plain, **settings)], 1e-14,
                         ["energy", "fluxes"])

    def test_minus_one_gets_a_note_where_it_is_in_doubt(self):
        for point, value, words in [([-1], 9, None), ([7], 9, "as no group"),
                                    ([], 0, "as the group 1")]:
            run = self.solve_text(
                vtk(SQUARES + ENDS + len(point) * [(1, [0])],
                    array("CellEntityIds", [2, 2, 2, 1, -1] + point)),
                dirichlet="1: 0", source=2, probes="3, 0.5")
            self.assertAlmostEqual(run["probes"][0], value, delta=1e-11)
            if words:
                self.assertIn(words, self.notes()["signed groups"])
            else:
                self.assertEqual(self.notes(), {})

    def test_signs_in_other_arrays_get_a_note(self):
        text = vtk(SQUARES + ENDS, array("part", [2, 2, 2, 5, -5]))
        self.solve_text(text, array="part", dirichlet="5: 0")
        self.assertIn("-5 has none", self.notes()["signed groups"])
        self.solve_text(text, array="part", dirichlet="5: 0 | -5: 1")
        self.assertEqual(self.notes(), {})

    def test_repeated_sections(self):
        text = Mesh.square(2).text()
        sections = re.findall(r"(?s)\$(\w+)\n\d+\n(.*?)\$End", text)
        halves = "".join(
            "\n".join([f"${name}", str(len(part)), *part, f"$End{name}\n"])
            for name, body in sections
            for part in [body.splitlines()[:3], body.splitlines()[3:]])
        settings = dict(dirichlet="left: 0", source="west: 1 | east: 3")
        expected = self.solve_text(text, **settings)
        for other in [text[:text.index("$Phys")] + halves, text + text]:
            self.assert_same([self.solve_text(other, **settings)], [expected],
                             1e-14, ["cells", "energy", "fluxes"])
        self.assert_refused("different places", mesh=self.write(
            "mesh", text + "$Nodes\n1\n1 5 5 0\n$EndNodes\n"))

    def test_element_data_on_any_copy(self):
        triangle = Mesh([(0, 0), (2, 0), (0, 1)],
                        [((0, 1, 2), "a"), ((0, 1, 2), "b")])
        for tag in [1, 2]:
            self.assert_integral(7, triangle.text() + (
                f'$ElementData\n1\n"f"\n1\n0\n3\n0\n1\n1\n{tag} 7\n'
                "$EndElementData\n"), "f")

    def test_ghosts(self):
        for flag, area in [(1, 2), (8, 2), (32, 2), (33, 2), (2, 3), (16, 3)]:
            self.assert_integral(
                area, vtk(SQUARES, array("vtkGhostType", [0, 0, flag])))
        for flag, area in [(1, 3), (2, 2)]:
            self.assert_integral(area, vtk(SQUARES, array(
                "vtkGhostType", [flag] + 7 * [0], "POINT")))
        self.assert_integral(
            1, vtk(SQUARES, array("vtkGhostLevels", [0, 1, 2])))
        for words, flags in [("all cells", "1 32 1"), ("vtkGhost|ends", "0")]:
            self.assert_refused(words, mesh=self.write("mesh", vtk(
                SQUARES, array("vtkGhostType", [7, 7, 7]).replace(
                    "7 7 7", flags))))

    def test_colours_are_bytes(self):
        head = "CELL_DATA 3\nCOLOR_SCALARS f 1\n"
        self.assert_integral(
            265, vtk(SQUARES, head + "0.0392157 1 0\n"), "f")
        self.assert_integral(200, (
            b"# vtk DataFile Version 3.0\n\nBINARY\nDATASET POLYDATA\n"
            b"POINTS 3 float\n" + struct.pack(">9f", 0, 0, 0, 2, 0, 0, 0, 1, 0)
            + b"\nPOLYGONS 1 4\n" + struct.pack(">4i", 3, 0, 1, 2)
            + b"\nCELL_DATA 1\nCOLOR_SCALARS f 1\n\xc8\n"), "f")

    def test_a_strip_jumps_by_repeating_nodes(self):
        self.assert_integral(2, vtk([(6, [0, 4, 1, 5, 5, 2, 2, 6, 3, 7])]))
        self.assertNotIn("skipped cells", self.notes())

    def test_planes(self):
        mesh = Polygons.agglomerates(4, 4, 2).moved(lambda x, y: (x, 2 * y))
        cells = [(7, cell) for cell in mesh.cells]
        settings = dict(source="1 + x*y^2", probes="0.3, 1.7")
        runs = [self.solve_text(vtk(cells, points=[
            (*point[:axis], 0.7, *point[axis:]) for point in mesh.points]),
            **settings) for axis in range(3)]
        self.assert_same(runs[:2], 2 * runs[2:], 1e-14)
        self.assert_refused("leaves the plane y = ", mesh=self.write(
            "mesh", vtk(cells, points=[(x, 0.1 * y, y)
                                       for x, y in mesh.points])))

    def test_rings_that_repeat_their_first_point(self):
        mesh = Polygons.agglomerates(4, 4, 2)
        n = len(mesh.points)
        closed = Polygons(
            mesh.points + [mesh.points[cell[0]] for cell in mesh.cells],
            [cell + [n + c] for c, cell in enumerate(mesh.cells)])
        loose = sum((Polygons([mesh.points[v] for v in cell + cell[:1]],
                              [range(len(cell) + 1)]) for cell in mesh.cells),
                    Polygons([], []))
        settings = dict(boundaries=SIDES, dirichlet="left: 0", source=1)
        expected = self.solve(mesh=mesh, **settings)
        for rings, merge in [(closed, "false"), (closed, "true"),
                             (loose, "true")]:
            self.assert_same(self.solve(mesh=rings, merge=merge, **settings),
                             expected, 1e-12, ["dofs", "energy"])
            self.assertEqual(self.notes(), {})

    def test_cells_without_three_corners(self):
        empty = [(7, []), (7, [1]), (7, [0, 1]), (5, [1, 5, 1]),
                 (9, [0, 1, 8, 0]), (7, [2, 3, 9, 10])]
        self.assert_integral(6, vtk(
            empty + SQUARES, array("f", 6 * [9] + [1, 2, 3]),
            POINTS + POINTS[1:4]), "f")
        self.assertIn("has 6", self.notes()["skipped cells"])
        self.assert_refused("every cell", mesh=self.write(
            "mesh", vtk(empty[:4])))
