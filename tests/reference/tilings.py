"""The built-in meshes, as lists of cells with anticlockwise corners."""
import itertools

import numpy as np

from element import Array

# The vertices of a tile in quarters of its width, and its triangles.
TILES = {
    "irregular": ([(0, 0), (2, 0), (4, 0), (4, 2), (4, 4), (2, 4), (0, 4),
                   (0, 2), (3, 2)],
                  [(0, 1, 7), (1, 8, 7), (1, 2, 8), (2, 3, 8), (3, 4, 8),
                   (4, 5, 8), (5, 6, 8), (6, 7, 8)]),
    "uniform": ([(0, 0), (4, 0), (4, 4), (0, 4)], [(0, 1, 3), (1, 2, 3)]),
}


def square(kind: str, level: int) -> list[Array]:
    vertices, triangles = map(np.array, TILES[kind])
    n = 2**(level - 1)
    return [(cell + place) / n
            for place in itertools.product(range(n), repeat=2)
            for cell in vertices[triangles] / 4]


def honeycomb(level: int) -> list[Array]:
    """In the lattice (i + j/2, j sqrt(3)/2), hexagons about the inner points
    with i = j mod 3, and triangles where the boundary cuts such a hexagon."""
    n = 2**level
    around = np.array([(1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)])

    def ring(points: Array) -> int:
        return int(max(abs(points).max(), abs(points.sum(axis=-1)).max()))

    cells = []
    for i, j in itertools.product(range(-n, n + 1), repeat=2):
        centre = np.array([i, j])
        if (i - j) % 3 == 0 and ring(centre) < n:
            cells.append(centre + around)
        elif (i - j) % 3 == 0:
            cells += [centre + np.array([(0, 0), around[s - 1], around[s]])
                      for s in range(6)]
    return [cell @ np.array([[1, 0], [0.5, 0.75**0.5]]) / n
            for cell in cells if ring(cell) <= n]
