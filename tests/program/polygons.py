"""Meshes of polygons for the tests."""
import math
import random

from support import Mesh

SIDES = ("left: x < 1e-9 | right: x > 1 - 1e-9 | "
         "bottom: y < 1e-9 | top: y > 1 - 1e-9")


class Polygons:
    def __init__(self, points, cells):
        self.points, self.cells = points, cells

    @staticmethod
    def squares(n):
        """The unit square in n by n quadrilaterals."""
        return Polygons(Mesh.square(n).points, [
            [v, v + 1, v + n + 2, v + n + 1]
            for j in range(n) for v in range(j * (n + 1), j * (n + 1) + n)])

    @staticmethod
    def agglomerates(n, size, seed):
        """Simple unions of up to `size` triangles of the unit square."""
        mesh, chance = Mesh.square(n, seed), random.Random(seed)
        apex = {(nodes[i - 2], nodes[i - 1]): nodes[i]
                for nodes, _ in mesh.elements if len(nodes) == 3
                for i in range(3)}

        def take(a, b):
            c = apex[a, b]
            for edge in [(a, b), (b, c), (c, a)]:
                del apex[edge]
            return c

        cells = []
        while apex:
            a, b = chance.choice(list(apex))
            cell = [a, b, take(a, b)]
            for _ in range(size - 1):
                # A triangle whose apex is new keeps the cell simple.
                free = [i for i in range(len(cell))
                        if apex.get((cell[i], cell[i - 1]), a) not in cell]
                if free:
                    i = chance.choice(free)
                    cell.insert(i, take(cell[i], cell[i - 1]))
            cells.append(cell)
        return Polygons(mesh.points, cells)

    @staticmethod
    def chevrons(n):
        """The unit square in n by n hexagons, bent like arrow heads."""
        points = [((i + 0.7 * (j % 2) * (0 < i < n)) / n, j / (2 * n))
                  for j in range(2 * n + 1) for i in range(n + 1)]
        m = n + 1
        return Polygons(points, [
            [v, v + 1, v + m + 1, v + 2 * m + 1, v + 2 * m, v + m]
            for j in range(n) for v in range(2 * j * m, 2 * j * m + n)])

    @staticmethod
    def disc(n):
        """The unit disc with a cell around each node of Mesh.disc()."""
        mesh = Mesh.disc(n)
        points, around = [], [[] for _ in mesh.points]
        for nodes, group in mesh.elements:
            if len(nodes) == 3 or group == "rim":
                x, y = (sum(mesh.points[v][d] for v in nodes) / len(nodes)
                        for d in (0, 1))
                stretch = 1 / math.hypot(x, y) if group == "rim" else 1
                for v in nodes:
                    around[v].append(len(points))
                points.append((stretch * x, stretch * y))

        def angle(v, centre):
            x, y = ((1 - 0.1 / n) * c for c in centre)
            return math.atan2(points[v][1] - y, points[v][0] - x)
        return Polygons(points, [
            sorted(cell, key=lambda v: angle(v, centre))
            for cell, centre in zip(around, mesh.points)])

    @staticmethod
    def star(n):
        """One cell with n corners."""
        turns = [2 * math.pi * i / n for i in range(n)]
        return Polygons([((3 + math.sin(7 * t)) * math.cos(t) / 4,
                          (3 + math.sin(7 * t)) * math.sin(t) / 4)
                         for t in turns], [list(range(n))])

    def moved(self, function):
        return Polygons([function(*p) for p in self.points], self.cells)

    def __add__(self, other):
        return Polygons(self.points + other.points, self.cells + [
            [len(self.points) + v for v in cell] for cell in other.cells])

    def renumbered(self, seed):
        """With other numbers, first corners and senses of rotation."""
        chance = random.Random(seed)
        order = chance.sample(range(len(self.points)), len(self.points))
        number = {old: new for new, old in enumerate(order)}
        cells = []
        for cell in chance.sample(self.cells, len(self.cells)):
            first = chance.randrange(len(cell))
            cells.append([number[v] for v in cell[first:] + cell[:first]]
                         [::chance.choice([1, -1])])
        return Polygons([self.points[old] for old in order], cells)

    def text(self):
        return "\n".join([
            "OFF", f"{len(self.points)} {len(self.cells)} 0",
            *[f"{x!r} {y!r} 0" for x, y in self.points],
            *[" ".join(map(str, [len(cell), *cell])) for cell in self.cells],
            ""])
