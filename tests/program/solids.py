"""Meshes of the unit cube for the tests."""
import collections
import itertools
import math
import random
import struct

SIDES = " | ".join(
    f"{low}: {x} < 1e-9 | {high}: {x} > 1 - 1e-9" for x, low, high in
    [("x", "left", "right"), ("y", "front", "back"), ("z", "bottom", "top")])

# VTK's type and faces, by the number of corners.
SHAPES = {
    4: (10, ["021", "013", "123", "203"]),
    5: (14, ["0321", "014", "124", "234", "304"]),
    6: (13, ["012", "354", "0341", "1452", "2530"]),
    8: (12, ["0321", "4567", "0154", "1265", "2376", "3047"]),
}

# The parts of a hexahedron. The corner 8 is its centre.
PARTS = {
    "hexahedra": ["01234567"],
    "prisms": ["012456", "023467"],
    "pyramids": [face + "8" for face in SHAPES[8][1]],
    "tetrahedra": ["0126", "0156", "0326", "0376", "0456", "0476"],
}


def pick(corners, digits):
    return tuple(corners[int(digit)] for digit in digits)


def faces_of(cell):
    if isinstance(cell, list):
        return cell
    return [pick(cell, face) for face in SHAPES[len(cell)][1]]


def union(cells):
    """The faces that only one of the cells has."""
    faces = [face for cell in cells for face in faces_of(cell)]
    counts = collections.Counter(map(frozenset, faces))
    return [face for face in faces if counts[frozenset(face)] == 1]


def is_sphere(faces):
    edges = collections.Counter(frozenset((face[i - 1], face[i]))
                                for face in faces for i in range(len(face)))
    corners = set().union(*faces)
    return (set(edges.values()) == {2}
            and len(corners) - len(edges) + len(faces) == 2)


class Solid:
    """A cell is a tuple of corners, or a list of faces."""

    suffix = "vtu"

    def __init__(self, points, cells):
        self.points, self.cells = points, cells
        # Points, lines and faces, each with the number of its group.
        self.marks = []
        self.arrays = {}

    @staticmethod
    def cube(kind, n, shake=0.15, seed=1):
        """In n^3 tiles. Shaken points warp the faces, and stay on x = 1/2."""
        chance = random.Random(seed)
        indices = list(itertools.product(range(n + 1), repeat=3))
        points = [tuple((i + chance.uniform(-shake, shake) * (
            i * (2 - (d > 0)) % n != 0)) / n for d, i in enumerate(index))
            for index in indices]
        number = {index: i for i, index in enumerate(indices)}
        cells = []
        for i, j, k in itertools.product(range(n), repeat=3):
            tile = [number[i + a, j + b, k + c] for c in (0, 1)
                    for a, b in [(0, 0), (1, 0), (1, 1), (0, 1)]]
            own = kind
            if kind == "mixed":
                own = ["prisms", "hexahedra", "pyramids"][
                    (i + j) % 2 * (1 + k % 2)]
            if own == "pyramids":
                points.append(tuple(sum(points[v][d] for v in tile) / 8
                                    for d in range(3)))
                tile.append(len(points) - 1)
            cells += [pick(tile, part) for part in PARTS[own]]
        return Solid(points, cells)

    @staticmethod
    def octree(n):
        """Every other block of eight cubes is one cell."""
        fine, blocks = Solid.cube("hexahedra", n, 0), {}
        for cell in fine.cells:
            block = tuple(int(x * n + 0.5) // 2 for x in fine.points[cell[0]])
            blocks.setdefault(cell if sum(block) % 2 else block,
                              []).append(cell)
        return Solid(fine.points, list(map(union, blocks.values())))

    @staticmethod
    def loose_octree(n, seed):
        """After n random cuts. Each cube has its own corners."""
        chance, one = random.Random(seed), Solid.cube("hexahedra", 1)
        boxes = [(0, 0, 0, 1)]
        for _ in range(n):
            x, y, z, h = boxes.pop(chance.randrange(len(boxes)))
            boxes += [(x + a * h / 2, y + b * h / 2, z + c * h / 2, h / 2)
                      for a, b, c in one.points]
        cubes = [one.moved(lambda a, b, c: (x + a * h, y + b * h, z + c * h))
                 for x, y, z, h in boxes]
        return sum(cubes, Solid([], []))

    def agglomerates(self, size, seed):
        """Unions of up to `size` cells. Many are not star-shaped."""
        chance, rest, cells = random.Random(seed), list(self.cells), []
        chance.shuffle(rest)
        while rest:
            cell = faces_of(rest.pop())
            for _ in range(size - 1):
                faces = set(map(frozenset, cell))
                for other in rest:
                    if faces & set(map(frozenset, faces_of(other))) and (
                            is_sphere(union([cell, other]))):
                        cell = union([cell, other])
                        rest.remove(other)
                        break
            cells.append(cell)
        return Solid(self.points, cells)

    def shuffled(self, seed):
        """As polyhedra, whose faces start anywhere and run either way."""
        chance = random.Random(seed)

        def turned(face):
            start = chance.randrange(len(face))
            return (face[start:] + face[:start])[::chance.choice([1, -1])]

        return Solid(self.points, [
            chance.sample([turned(face) for face in faces], len(faces))
            for faces in map(faces_of, self.cells)])

    def moved(self, function):
        moved = Solid([function(*point) for point in self.points], self.cells)
        moved.marks = self.marks
        return moved

    def rounded(self):
        """As a file with 32-bit coordinates has it."""
        return self.moved(lambda *point: struct.unpack(
            "3f", struct.pack("3f", *point)))

    def turned(self, a=0.7, b=1.1):
        """About the z axis, and then about the x axis."""
        def turn(angle, x, y):
            return (math.cos(angle) * x - math.sin(angle) * y,
                    math.sin(angle) * x + math.cos(angle) * y)

        return self.moved(lambda x, y, z: (*turn(a, x, y), z)).moved(
            lambda x, y, z: (x, *turn(b, y, z)))

    def mark_sides(self):
        """The groups 1 to 6 are x = 0, x = 1, y = 0 and so on."""
        for side in range(6):
            self.mark(side + 1, 2, lambda *point: abs(
                point[side // 2] - side % 2) < 1e-9)
        return self

    def mark(self, group, dimension, condition):
        """Make a group of the entities whose corners meet the condition."""
        found = {}
        for face in (face for cell in self.cells for face in faces_of(cell)):
            for entity in [face] if dimension == 2 else [
                    (face * 2)[i:i + dimension + 1] for i in range(len(face))]:
                if all(condition(*self.points[v]) for v in entity):
                    found[frozenset(entity)] = entity
        self.marks = self.marks + [(own, group) for own in found.values()]
        return self

    def centres(self):
        corners = [set().union(*faces_of(cell)) for cell in self.cells]
        return [[math.fsum(self.points[v][d] for v in own) / len(own)
                 for d in range(3)] for own in corners]

    def __add__(self, other):
        def shifted(cell):
            if isinstance(cell, list):
                return list(map(shifted, cell))
            return tuple(v + len(self.points) for v in cell)

        return Solid(self.points + other.points,
                     self.cells + list(map(shifted, other.cells)))

    def elements(self):
        """The type, the corners and the faces of each."""
        return [(42, sorted(set().union(*cell)), cell)
                if isinstance(cell, list) else (SHAPES[len(cell)][0], cell, [])
                for cell in self.cells] + [
            ([1, 3, 5, 9][len(own) - 1], own, []) for own, _ in self.marks]

    def text(self, new_layout=False):
        """VTU, with the polyhedra as before VTK 9.4 or as since."""
        def array(name, values, kind="Int64", width=1):
            return (f'<DataArray type="{kind}" Name="{name}" format="ascii" '
                    f'NumberOfComponents="{width}">'
                    + " ".join(map(repr, values)) + "</DataArray>\n")

        def lists(name, of_ends, rows):
            return array(name, itertools.chain(*rows)) + array(
                of_ends, itertools.accumulate(map(len, rows)))

        types, corners, faces = zip(*self.elements())
        cells = (lists("connectivity", "offsets", corners)
                 + array("types", types, "UInt8"))
        if new_layout:
            numbers = itertools.count()
            cells += lists("face_connectivity", "face_offsets", sum(faces, []))
            cells += lists("polyhedron_to_faces", "polyhedron_offsets",
                           [[next(numbers) for _ in own] for own in faces])
        elif 42 in types:
            cells += lists("faces", "faceoffsets", list(map(stream, faces)))
        data = array("gmsh:physical", [0] * len(self.cells)
                     + [group for _, group in self.marks])
        for name, values in self.arrays.items():
            data += array(name, values + [0] * len(self.marks), "Float64")
        return (
            '<VTKFile type="UnstructuredGrid">\n<UnstructuredGrid>\n'
            f'<Piece NumberOfPoints="{len(self.points)}" '
            f'NumberOfCells="{len(types)}">\n<Points>\n'
            + array("xyz", itertools.chain(*self.points), "Float64", 3)
            + f"</Points>\n<Cells>\n{cells}</Cells>\n"
            f"<CellData>\n{data}</CellData>\n"
            "</Piece>\n</UnstructuredGrid>\n</VTKFile>\n")

    def legacy_text(self):
        def lines(rows):
            return "".join(" ".join(map(repr, row)) + "\n" for row in rows)

        rows = [stream(faces) or corners
                for _, corners, faces in self.elements()]
        return (
            "# vtk DataFile Version 4.2\nsolid\nASCII\n"
            f"DATASET UNSTRUCTURED_GRID\nPOINTS {len(self.points)} double\n"
            + lines(self.points)
            + f"CELLS {len(rows)} {len(rows) + sum(map(len, rows))}\n"
            + lines([len(row), *row] for row in rows)
            + f"CELL_TYPES {len(rows)}\n"
            + lines(element[:1] for element in self.elements()))


def stream(faces):
    """Their number, and each face with the number of its corners before it."""
    return faces and [len(faces), *itertools.chain(
        *[(len(face), *face) for face in faces])]
