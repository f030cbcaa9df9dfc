"""Seeded changes to a mesh that must not change the solution."""
import math
import random

from support import GENERAL, METHODS, Mesh, ProgramTest

SETTINGS = dict(GENERAL, method=", ".join(METHODS), degree="1, 4",
                probes="0.3, 0.4; 1, 0.5; 0, 0")


def shuffled(mesh, rng):
    numbers = rng.sample(range(len(mesh.points)), len(mesh.points))
    points = [point for _, point in sorted(zip(numbers, mesh.points))]
    # Any order of a triangle's nodes: rotated or reversed.
    elements = [(tuple(numbers[v] for v in rng.sample(nodes, len(nodes))), g)
                for nodes, g in mesh.elements]
    return Mesh(points, rng.sample(elements, len(elements)))


class Invariance(ProgramTest):
    def test_numbering_order_and_orientation(self):
        for seed in range(5):
            with self.subTest(seed=seed):
                mesh = Mesh.square(4, seed)
                expected = self.solve(mesh=mesh, **SETTINGS)
                mesh = shuffled(mesh, random.Random(seed))
                self.assert_same(
                    self.solve(mesh=mesh, **SETTINGS), expected, 1e-10)

    def solve_similar(self, scale, angle, origin):
        """The same problem in other coordinates, with results scaled back."""
        def move(x, y):
            z = origin + scale * complex(x, y) * complex(
                math.cos(angle), math.sin(angle))
            return z.real, z.imag

        runs = self.solve(
            mesh=Mesh.square(4).moved(move), degree="2, 5",
            diffusion="west: 3 | east: 1", source=scale**-2,
            reaction=2 * scale**-2, dirichlet="left: 1",
            neumann=f"top: {1 / scale}",
            robin=f"right: {3 / scale}; {1 / scale}",
            probes="; ".join("%r, %r" % move(*p)
                             for p in [(0.3, 0.4), (1, 0.3), (1, 1)]))
        return [dict(run, integral=run["integral"] / scale**2) for run in runs]

    def test_units_rotation_and_origin(self):
        expected = self.solve_similar(1, 0, 0)
        rng = random.Random(7)
        for exponent in [-12, -6, -3, 0, 4, 9]:
            with self.subTest(exponent=exponent):
                scale = 10.0**exponent
                origin = 1e6 * scale * complex(rng.random(), -rng.random())
                runs = self.solve_similar(scale, rng.uniform(0, 6), origin)
                self.assert_same(runs, expected, 1e-8)
                self.assert_same(runs, expected, 1e-6, ["estimate"])

    def test_threads_change_nothing(self):
        one, two = (self.solve(**dict(GENERAL, level=6, threads=threads))
                    for threads in (1, 2))
        self.assert_same(one, two, 1e-13, ["energy", "fluxes", "integral"])
