"""Solves -div grad u = f for u = sin(pi x) sin(pi y), and gives the errors."""
from collections import defaultdict

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from element import Array, Cell, lagrange, lattice, with_ones


def exact(points: Array) -> Array:
    return np.sin(np.pi * points).prod(axis=-1)


def exact_gradient(points: Array) -> Array:
    angles = np.pi * np.moveaxis(points, -1, 0)
    return np.pi * np.cos(angles) * np.sin(angles[::-1])


def source(points: Array) -> Array:
    return 2 * np.pi**2 * exact(points)


class Copies:
    """The cells that are translates of one. Arrays have a row for each."""

    def __init__(self, cells: list[Array], k: int) -> None:
        self.cell = Cell(cells[0] - cells[0][0], k)
        self.origins = np.array(cells)[:, :1]
        self.points = self.origins + self.cell.points
        self.nodes = self.origins + self.cell.nodes
        self.numbers: Array = None

    def load(self, is_interpolated: bool) -> Array:
        cell, f = self.cell, source(self.points)
        if is_interpolated:
            nodes = self.origins + lattice(cell.k) @ cell.corners / cell.k
            barycentric = with_ones(cell.points) @ np.linalg.inv(
                with_ones(cell.corners))
            f = source(nodes) @ lagrange(cell.k, barycentric)[0].T
        return (cell.weights * f) @ cell.values

    def squared_errors(self, solution: Array) -> Array:
        """In L2 and H1 against u, and then against its interpolant."""
        cell, u = self.cell, solution[self.numbers]
        p = (cell.weights * source(self.points)) @ cell.polynomials
        distance = u - np.c_[exact(self.nodes), p]
        differences = [
            u @ cell.values.T - exact(self.points),
            u @ cell.gradients.swapaxes(1, 2) - exact_gradient(self.points),
            distance @ cell.values.T,
            distance @ cell.gradients.swapaxes(1, 2)]
        return np.array([(cell.weights * d**2).sum() for d in differences])


def solve(mesh: list[Array], k: int,
          is_interpolated: bool = False) -> dict[str, float]:
    def rounded(points: Array) -> Array:
        return np.rint(points * k * 2**20) @ [1, 1j]

    by_shape = defaultdict(list)
    for corners in mesh:
        by_shape[tuple(rounded(corners - corners[0]))].append(corners)
    groups = [Copies(cells, k) for cells in by_shape.values()]

    # Nodes are numbered by their places, and interior unknowns after them.
    places = np.unique(np.concatenate(
        [rounded(group.nodes).ravel() for group in groups]))
    size, n_interior = len(places), k * (k - 1) // 2
    for group in groups:
        n = len(group.origins)
        group.numbers = np.c_[
            np.searchsorted(places, rounded(group.nodes)),
            size + np.arange(n * n_interior).reshape(n, n_interior)]
        size += n * n_interior

    # The angles of the cells at a node add up to 2 pi, except on the boundary.
    matrix = sparse.csr_matrix((size, size))
    load, solution, angles = np.zeros((3, size))
    for group in groups:
        n, m = group.numbers.shape
        spread = sparse.csr_matrix(
            (np.ones(n * m), (group.numbers.ravel(), np.arange(n * m))),
            (size, n * m))
        matrix += spread @ sparse.kron(
            sparse.eye(n), group.cell.stiffness, "csr") @ spread.T
        load += spread @ group.load(is_interpolated).ravel()
        solution[group.numbers[:, :m - n_interior]] = exact(group.nodes)
        angles += spread @ np.tile(angles_at_unknowns(group.cell), n)

    free = angles > 1.999 * np.pi
    solution[free] = 0
    solution[free] = spsolve(matrix[free][:, free],
                             (load - matrix @ solution)[free])
    errors = np.sqrt(sum(group.squared_errors(solution) for group in groups))
    return {"cells": len(mesh), "dofs": size,
            "l2_error": errors[0], "h1_error": errors[1],
            "l2_interpolant_error": errors[2],
            "h1_interpolant_error": errors[3]}


def angles_at_unknowns(cell: Cell) -> Array:
    """How much of the full turn about each unknown's place the cell fills."""
    corners, nodes = cell.corners @ [1, 1j], cell.nodes @ [1, 1j]
    angles = np.full(len(cell.mass), 2 * np.pi)
    angles[:len(nodes)] = np.pi
    for before, corner, after in zip(
            np.roll(corners, 1), corners, np.roll(corners, -1)):
        angles[abs(nodes - corner).argmin()] = np.angle(
            (before - corner) / (after - corner))
    return angles
