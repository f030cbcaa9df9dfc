"""One mesh in every format, and the formats that are only named."""
import base64
import gzip
import struct
import zlib

from support import DATA, FORMATS, PLATE, ProgramTest

NUMBERED = DATA / "inputs" / "numbered_groups.prm"


class Formats(ProgramTest):
    def assert_plate(self, mesh, has_groups=True, **settings):
        if not has_groups:
            settings.update(dirichlet="", neumann="", robin="")
        run, = self.solve(NUMBERED, mesh=mesh, **settings)
        self.assertEqual((run["cells"], run["dofs"]), (18, 136))
        self.assertLess(run["h1_error"], 1e-10)
        self.assertEqual(self.notes(), {})

    def test_with_groups(self):
        for name in ["plate.mesh", "plate_freefem.msh", "plate_arrays.vtk",
                     "plate_text.vtu", "plate_zlib.vtu", "plate_raw.vtu"]:
            with self.subTest(name):
                self.assert_plate(FORMATS / name)

    def test_without_groups(self):
        for name in ["plate.vtk", "plate_binary.vtk", "plate.off", "plate.obj",
                     "plate.typ2", "plate_cells.mat", "plate_packed.mat"]:
            with self.subTest(name):
                self.assert_plate(FORMATS / name, False)

    def test_blanks_and_line_ends(self):
        for name in ["plate.mesh", "plate.vtk", "plate_zlib.vtu", "plate.off",
                     "plate.obj", "plate.typ2"]:
            text = (FORMATS / name).read_text()
            for end, encoding in [(" \t\r\n", "utf-8-sig"), ("\r", "utf-16")]:
                with self.subTest(name=name, encoding=encoding):
                    self.assert_plate(self.write("mesh", text.replace(
                        "\n", end).encode(encoding)), False)

    def test_gzip(self):
        self.assert_plate(self.write("plate.mesh.gz", gzip.compress(
            (FORMATS / "plate.mesh").read_bytes())))

    def test_lymph(self):
        run, = self.solve(mesh=FORMATS / "slabs_lymph.mat",
                          diffusion="1: 1 | 2: 4", dirichlet="3: 0 | 4: 1")
        self.assert_close(run["fluxes"]["4"], 1.6, 1e-12)

    def test_triangle(self):
        node, ele, _ = self.unbundle("plate.triangle")
        self.assert_plate(node, diffusion="10: 1")
        node.unlink()
        self.assert_refused("needs the file .*plate.node, which is missing",
                            mesh=ele)

    def test_medit_of_higher_order_under_plain_keywords(self):
        run, = self.solve(dirichlet="7: 1", mesh=self.write("a.mesh", (
            "MeshVersionFormatted 2\nDimension 2\nVertices 6\n0 0 0\n2 0 0\n"
            "0 2 0\n1 0 0\n1 1 0\n0 1 0\nEdges 1\n1 2 4 7\n"
            "Triangles 1\n1 2 3 4 5 6 0\nEnd\n")))
        self.assert_close(run["integral"], 2, 1e-14)

    def test_single_precision_bends_no_edge(self):
        corners = [0.91 + 0.83j, 0.917 + 0.832j, 0.912 + 0.839j]
        nodes = corners + [(corners[i - 3] + corners[i - 2]) / 2
                           for i in range(3)]
        self.solve(degree=3, mesh=self.write("a.vtk", (
            b"# vtk DataFile Version 3.0\n\nBINARY\n"
            b"DATASET UNSTRUCTURED_GRID\nPOINTS 6 float\n"
            + b"".join(struct.pack(">3f", z.real, z.imag, 0) for z in nodes)
            + b"\nCELLS 1 7\n" + struct.pack(">7i", 6, *range(6))
            + b"\nCELL_TYPES 1\n" + struct.pack(">i", 22))))
        self.assertEqual(self.notes(), {})

    def test_medit_loses_no_cell(self):
        head = ("MeshVersionFormatted 2\nDimension 2\nVertices 5\n0 0 0\n"
                "1 0 0\n1 1 0\n0 1 0\n2 0 0\n")
        run, = self.solve(dirichlet=1, mesh=self.write("a.mesh", (
            head + "Triangles 1\n2 5 3 0\nQuadrangles 1\n1 2 3 4 0\nEnd\n")))
        self.assert_close(run["integral"], 1.5, 1e-14)
        for words, cells in [("more entries", "Triangles 1\n1 2 3 4 0\n"),
                             ("Polygons", "Polygons 1\n4 1 2 3 4 0\n")]:
            self.assert_refused(words, mesh=self.write("a.mesh", head + cells))

    def test_polydata_arrays_have_lines_first(self):
        run, = self.solve(source="f", mesh=self.write("a.vtk", (
            "# vtk DataFile Version 3.0\n\nASCII\nDATASET POLYDATA\n"
            "POINTS 3 float\n0 0 0 2 0 0 0 1 0\nPOLYGONS 1 4\n3 0 1 2\n"
            "LINES 1 3\n2 0 1\nCELL_DATA 2\nSCALARS f float\n"
            "LOOKUP_TABLE default\n5 7\n")))
        self.assert_close(run["source_integral"], 7, 1e-14)

    def test_group_array(self):
        text = (FORMATS / "plate_text.vtu").read_text()
        mesh = self.write("a.vtu", text.replace("gmsh:physical", "my part"))
        self.assert_plate(mesh, array="my part")
        self.assert_refused('array "part". It has my part', mesh=mesh,
                            array="part")
        self.assert_refused("only VTK", PLATE, array="part")

    def test_scale(self):
        run, = self.solve(mesh=FORMATS / "plate.off", scale=1e-3, dirichlet=1,
                          boundaries="end: x > 0.999e-3")
        self.assert_close(run["integral"], 1e-6, 1e-12)
        self.solve(scale=2)
        self.assertIn("unused key", self.notes())

    def test_formats_that_are_only_named(self):
        for words, content in [
                ("XDMF.*meshio convert", '<?xml version="1.0"?>\n<Xdmf/>'),
                ("MED.*meshio convert", b"\x89HDF\r\n\x1a\n"),
                ("binary Medit.*meshio convert", struct.pack("<3i", 1, 2, 3)),
                ("-v7", b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM"),
                ("not a mesh file in one of .*OpenFOAM", "Dear Sir;\n"),
                (r"looks like a \.geo script", "Point(1) = {0, 0, 0};")]:
            self.assert_refused(words, mesh=self.write("mesh", content))

    def test_compressed_data_cannot_grow_without_bound(self):
        packed = zlib.compress(bytes(10**8))
        header = struct.pack("<4I", 1, 10**8, 0, len(packed))
        text = (FORMATS / "plate_zlib.vtu").read_text()
        start = text.index(">", text.index("<DataArray")) + 1
        vtu = (text[:start] + base64.b64encode(header + packed).decode()
               + text[text.index("</DataArray>"):])
        mat = ((FORMATS / "plate_packed.mat").read_bytes()[:128]
               + struct.pack("<2I", 15, len(packed)) + packed)
        for content in [vtu, mat, gzip.compress(bytes(10**8))]:
            self.assert_refused("grow past", mesh=self.write("mesh", content))
