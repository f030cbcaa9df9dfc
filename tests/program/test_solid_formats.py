"""The formats that only solids use, or that they use in their own way."""
import gzip
import itertools
import re
import struct

from solids import SIDES, Solid, faces_of
from support import FORMATS, ProgramTest

# Two slabs in a row conduct 1 / (0.5 / 1 + 0.5 / 4).
SLABS = dict(boundaries=SIDES, dirichlet="left: 0 | right: 1")


def poly_mesh(mesh, wall=lambda x, y, z: False):
    """Points, faces, owners, neighbours and the sizes of the patches."""
    cells_at = {}
    for number, cell in enumerate(mesh.cells):
        for face in faces_of(cell):
            cells_at.setdefault(frozenset(face), []).append((face, number))
    inner, patches = [], {"outside": [], "west": [], "east": []}
    for sides in cells_at.values():
        if len(sides) == 1:
            patches["outside"] += sides
        elif all(wall(*mesh.points[v]) for v in sides[0][0]):
            patches["west"].append(sides[0])
            patches["east"].append(sides[1])
        else:
            inner.append(sides)
    faces, owners = zip(*[sides[0] for sides in inner],
                        *itertools.chain(*patches.values()))
    return (mesh.points, faces, owners, [sides[1][1] for sides in inner],
            {name: len(own) for name, own in patches.items()})


def binary_foam(parts, order="<", label="i", scalar="d", has_arch=True):
    """The files of a polyMesh by name."""
    points, faces, owners, neighbours, patches = parts
    arch = 'arch "{}SB;label={};scalar={}";'.format(
        "LM"[order == ">"], *(8 * struct.calcsize(c) for c in label + scalar))

    def file(kind, *lists):
        return (f"FoamFile {{ format binary; class {kind}; "
                f"{arch * has_arch} }}\n").encode() + b"".join(lists)

    def packed(code, values, width=1):
        values = list(values)
        return b"%d(%s)\n" % (len(values) // width, struct.pack(
            f"{order}{len(values)}{code}", *values))

    starts = itertools.accumulate([len(neighbours), *patches.values()])
    entries = "".join(f"{name} {{ nFaces {n}; startFace {start}; }}\n"
                      for (name, n), start in zip(patches.items(), starts))
    return {
        "points": file("vectorField",
                       packed(scalar, itertools.chain(*points), 3)),
        "faces": file("faceCompactList",
                      packed(label, itertools.accumulate(
                          map(len, faces), initial=0)),
                      packed(label, itertools.chain(*faces))),
        "owner": file("labelList", packed(label, owners)),
        "neighbour": file("labelList", packed(label, neighbours)),
        "boundary": file("polyBoundaryMesh", f"3({entries})".encode())}


class OpenFoam(ProgramTest):
    def case(self, files):
        for name, content in files.items():
            self.write("case/constant/polyMesh/" + name, content)
        return self.folder / "case"

    def test_widths_and_byte_orders(self):
        mesh, settings = Solid.cube("mixed", 2), dict(source=1, degree=2)
        expected = self.solve(mesh=mesh, **settings)
        for layout in [("<", "q", "d"), (">", "i", "d"), ("<", "i", "f"),
                       ("<", "q", "d", False)]:
            with self.subTest(layout):
                case = self.case(binary_foam(poly_mesh(mesh), *layout))
                self.assert_same(self.solve(mesh=case, **settings), expected,
                                 1e-6, ["cells", "energy"])

    def test_patches_and_zones(self):
        for sample in ["cube.foam", "cube_binary.foam"]:
            points = self.unbundle(sample)[0]
            run, = self.solve(mesh=points, diffusion="core: 3",
                              dirichlet="left: 0 | right: 1")
            self.assert_close(run["fluxes"]["right"], 3, 1e-9)

    def test_a_baffle_is_a_wall_until_it_is_merged(self):
        files = binary_foam(poly_mesh(Solid.cube("hexahedra", 2),
                                      lambda x, y, z: x == 0.5))
        files["faces.gz"] = gzip.compress(files.pop("faces"))
        case = self.case(files)
        run, = self.solve(mesh=case, dirichlet="west: 1 | east: 3")
        self.assert_close(run["integral"], 2, 1e-12)
        self.assertIn("coincident faces", self.notes())
        run, = self.solve(mesh=self.write("case/a.foam", ""), merge="true",
                          **SLABS)
        self.assert_close(run["fluxes"]["right"], 1, 1e-12)

    def test_a_later_mesh_gets_a_note(self):
        files = binary_foam(poly_mesh(Solid.cube("hexahedra", 1)))
        self.write("case/2/polyMesh/points", files["points"])
        self.solve(mesh=self.case(files))
        self.assertIn("later mesh", self.notes())

    def test_refusals(self):
        self.assert_refused("no OpenFOAM case", mesh=self.folder)
        parts = poly_mesh(Solid.cube("hexahedra", 2))
        for words, place, change in [
                ("cannot have the point", 0, lambda own: own[:-1]),
                ("do not belong together", 2, lambda own: own[:-1]),
                ("cannot have the cell", 3, lambda own: [2**31 - 1, *own[1:]]),
                ("not closed", 3, lambda own: own[::-1]),
                ("does not fit the faces", 4, lambda own: {**own, "east": 1})]:
            damaged = list(parts)
            damaged[place] = change(parts[place])
            self.assert_refused(words, mesh=self.case(binary_foam(damaged)))


class Abaqus(ProgramTest):
    def test_instances_and_their_sets(self):
        run, = self.solve(mesh=self.unbundle("parts.inp")[0], merge="true",
                          diffusion="Soft: 1 | Hard: 4", probes="0.5, 0.2, 1",
                          dirichlet="Soft.End: 0 | Hard.End: 1")
        self.assert_close(run["fluxes"]["Hard.End"], 1.6, 1e-12)
        self.assert_close(run["probes"], [0.8], 1e-12)

        # A part's name for a set means it in both. The second has turned.
        run, = self.solve(mesh=self.folder / "parts.inp", merge="true",
                          source="Hard.Front: y | Soft.Front: 0 | all: 0",
                          dirichlet="Top: 0")
        self.assert_close(run["source_integral"], 3 / 16, 1e-12)
        self.assert_close(run["fluxes"]["Top"], -3 / 16, 1e-9)

    def test_plane_cells_in_a_turned_system(self):
        run, = self.solve(dirichlet="side: 0", source="x", mesh=self.write(
            "a.inp", "*SYSTEM\n2, 0, 0, 2, 1, 0\n*NODE\n1, 0, 0\n2, 1, 0\n"
            "3, 1, 1\n4, 0, 1\n*ELEMENT, TYPE=CPS4, ELSET=E\n1, 1, 2, 3, 4\n"
            "*SURFACE, NAME=side\nE, S2\n"), probes="1.5, 1")
        self.assert_close(run["source_integral"], 1.5, 1e-12)
        self.assertLess(abs(run["probes"][0]), 1e-12)

    def test_refusals(self):
        main, mesh = self.unbundle("parts.inp")
        text = main.read_text()
        for words, old, new in [
                ("needs the part", '"Hard", part=Half', "Hard, part=Whole"),
                ("uses the set", "_end, S6", "_start, S6"),
                ("ends before it starts", "19, 27", "27, 19"),
                ("ngen is not read", "*End Part", "*Ngen\n*End Part"),
                ("half/none.inc, which is missing", "mesh.inc", "none.inc"),
                ("includes", "half/mesh.inc", "bad.inp")]:
            self.assert_refused(words, mesh=self.write(
                "bad.inp", text.replace(old, new)))


class Others(ProgramTest):
    def test_a_curved_ball_in_each_format(self):
        # Gmsh's own integral of its Jacobians.
        for suffix in ["msh", "inp", "unv", "mesh"]:
            run, = self.solve(mesh=FORMATS / f"ball.{suffix}", degree=2,
                              exact=1)
            self.assert_close(run["integral"], 4.15057668161, 1e-10)
            self.assertEqual(self.notes(), {})

    def test_tetgen_in_any_order_of_the_mid_side_nodes(self):
        ele = self.unbundle("cube.tetgen")[0]
        for text in [ele.read_text(), re.sub(
                r"(?m)^((?: +\d+){5})((?: +\d+){2})((?: +\d+){4})", r"\1\3\2",
                ele.read_text())]:
            run, = self.solve(mesh=self.write("cube.ele", text), degree=2,
                              dirichlet="1: 0 | 2: 1")
            self.assert_close(run["fluxes"]["2"], 1, 1e-12)
            self.assertEqual(self.notes(), {})

    def test_grids_and_pieces_with_a_cell_array(self):
        for mesh in [FORMATS / "slabs.vti", FORMATS / "slabs.vtr",
                     FORMATS / "slabs.vts", FORMATS / "slabs_points.vtk",
                     self.unbundle("slabs.pvti")[0],
                     self.unbundle("slabs.pvtu")[0]]:
            with self.subTest(mesh.name):
                run, = self.solve(mesh=mesh, diffusion="k", **SLABS)
                self.assertEqual((run["cells"], self.notes()), (16, {}))
                self.assert_close(run["fluxes"]["right"], 1.6, 1e-12)

    def test_a_vast_image_is_refused_before_it_is_made(self):
        self.assert_refused("cells", mesh=self.write("a.vtk", (
            "# vtk DataFile Version 3.0\n\nASCII\nDATASET STRUCTURED_POINTS\n"
            "DIMENSIONS 90000 90000 90000\n")))
