"""The benchmark's meshes, as Gmsh text files and as NumPy arrays."""
import itertools
from pathlib import Path
from typing import Any

import numpy as np


def square(n: int) -> tuple[Any, Any]:
    """An n by n square with no two cells alike."""
    side = np.arange(n + 1)
    grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
    shifts = np.random.default_rng(1).uniform(-0.2, 0.2, grid.shape)
    shifts[(grid % n == 0).any(axis=1)] = 0
    corners = np.flatnonzero((grid < n).all(axis=1))
    halves = np.array([[0, 1, n + 1], [1, n + 2, n + 1]])
    return ((grid + shifts) / n,
            (corners[:, None, None] + halves).reshape(-1, 3))


def cube(n: int) -> tuple[Any, Any]:
    """The like in space, with six tetrahedra about each tile's diagonal."""
    grid = np.array(list(np.ndindex(n + 1, n + 1, n + 1)))[:, ::-1]
    shifts = 0.15 * np.random.default_rng(1).uniform(-1, 1, grid.shape)
    shifts[(grid % n == 0).any(axis=1)] = 0
    corners = np.flatnonzero((grid < n).all(axis=1))
    paths = np.cumsum([[0, *steps] for steps in itertools.permutations(
        [1, n + 1, (n + 1)**2])], axis=1)
    return (grid + shifts) / n, (corners[:, None, None] + paths).reshape(-1, 4)


def with_layer(points: Any, cells: Any, n: int) -> tuple[Any, Any]:
    """Towards y = 0, the cells thin out until they are 1000 times as wide."""
    steps = np.geomspace(1e-3, 1, n // 2).tolist() + [1] * (n - n // 2)
    heights = np.cumsum([0, *steps]) / sum(steps)
    points[:, 1] = np.interp(points[:, 1], np.linspace(0, 1, n + 1), heights)
    return points, cells


def square_with_layer(n: int) -> tuple[Any, Any]:
    return with_layer(*square(n), n)


def cube_with_layer(n: int) -> tuple[Any, Any]:
    return with_layer(*cube(n), n)


def disc(n: int) -> tuple[Any, Any]:
    """The unit disc in n rings, with 6 n^2 cells."""
    from scipy.spatial import Delaunay  # here, to spare the peer its memory
    places = np.concatenate([[0]] + [
        ring / n * np.exp(2j * np.pi * np.arange(6 * ring) / (6 * ring))
        for ring in range(1, n + 1)])
    points = np.c_[places.real, places.imag]
    return points, Delaunay(points).simplices


def write(path: Path, points: Any, cells: Any) -> None:
    np.savez(path.with_suffix(".npz"), points=points, cells=cells)
    node, cell = (("%d %.17g %.17g 0", "%d 2 2 0 1 %d %d %d")
                  if points.shape[1] == 2 else
                  ("%d %.17g %.17g %.17g", "%d 4 2 0 1 %d %d %d %d"))
    with open(path, "w") as out:
        out.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
        for name, rows, form in [("Nodes", points, node),
                                 ("Elements", cells + 1, cell)]:
            out.write(f"${name}\n{len(rows)}\n")
            np.savetxt(out, np.c_[1:len(rows) + 1, rows], form)
            out.write(f"$End{name}\n")


def write_quadrilaterals(path: Path, x: Any, y: Any) -> None:
    """An OFF file, from the coordinates of a grid of points."""
    rows, n = x.shape
    cells = [f"4 {v} {v + 1} {v + n + 1} {v + n}"
             for v in range((rows - 1) * n) if v % n < n - 1]
    path.write_text("\n".join([
        "OFF", f"{x.size} {len(cells)} 0",
        *[f"{a:.17g} {b:.17g} 0" for a, b in zip(x.flat, y.flat)], *cells]))


def thin() -> tuple[Any, Any]:
    """The unit square in 4 by 256 cells, with points moved up and down."""
    x, y = np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 257))
    y[1:-1] += np.random.default_rng(1).uniform(-0.3, 0.3, (255, 5)) / 256
    return x, y


def skewed() -> tuple[Any, Any]:
    """In 32 by 32 cells, whose middle row zigzags as in Kershaw's mesh."""
    x, t = np.meshgrid(*[np.linspace(0, 1, 33)] * 2)
    middle = np.interp(x, np.linspace(0, 1, 9),
                       [0.1, 0.1, 0.9, 0.9, 0.1, 0.1, 0.9, 0.9, 0.9])
    return x, np.where(t < 0.5, 2 * t * middle, 1 - 2 * (1 - t) * (1 - middle))
