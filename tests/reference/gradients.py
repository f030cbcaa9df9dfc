"""Checks the methods enlarged and weak gradient against their definitions.

On one convex cell, each is built from monomials, with no step in common with
the program. The least energy for given boundary values must agree.
"""
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from scipy.linalg import block_diag, null_space
from scipy.special import roots_legendre

CELLS: list[list[tuple[float, float]]] = [
    [(0, 0), (1, 0.2), (0.3, 0.9)],
    [(-1, -1), (1, -1), (1, 1), (-1, 1)],
    [(0, 0), (1, -0.2), (1.6, 0.5), (1.2, 1.3), (0.3, 1.4), (-0.4, 0.8)]]
DIFFUSION = np.array([[3, 1], [1, 2]])
T, WEIGHTS = roots_legendre(12)
T, WEIGHTS = (T + 1) / 2, WEIGHTS / 2


def monomials(x: Any, degree: int, by: tuple[int, int] = (0, 0)) -> Any:
    """Or a derivative of them, as [point][monomial]."""
    def power(d: int, n: int) -> Any:
        factor = np.prod(range(n - by[d] + 1, n + 1))
        return factor * x[:, d]**max(n - by[d], 0)
    return np.array([power(0, n - j) * power(1, j) for n in range(degree + 1)
                     for j in range(n + 1)]).reshape(-1, len(x)).T


def along(vector: Any, x: Any, degree: int) -> Any:
    """A component of the vector fields of monomials."""
    return np.kron(vector, monomials(x, degree))


def gradients(x: Any, degree: int) -> list[Any]:
    return [monomials(x, degree, by) for by in [(1, 0), (0, 1)]]


class Cell:
    """About its centroid. Its unknowns are the nodes, and then the moments."""

    def __init__(self, corners: Any, k: int) -> None:
        ends = np.roll(corners, -1, axis=0)
        areas = corners[:, 0] * ends[:, 1] - corners[:, 1] * ends[:, 0]
        centre = areas @ (corners + ends) / areas.sum() / 3
        self.k, self.sides = k, list(zip(corners - centre, ends - centre))
        steps = np.linspace(0, 1, k + 1)
        self.nodes = np.vstack([centre + a + np.outer(steps[:k], b - a)
                                for a, b in self.sides])
        n = len(self.nodes)
        unknowns = np.eye(n + k * (k - 1) // 2)
        shapes = np.vander(T, k + 1) @ np.linalg.inv(np.vander(steps))

        # For each side: points, the normal times the length, weighted traces.
        self.edges = [(a + np.outer(T, b - a), (b - a)[::-1] * [1, -1],
                       WEIGHTS[:, None] * shapes
                       @ unknowns[(s * k + np.arange(k + 1)) % n])
                      for s, (a, b) in enumerate(self.sides)]
        # For the triangle of each side: points and weights.
        self.pieces = [(np.kron(T[:, None], x), (x[0] @ normal)
                        * np.kron(T * WEIGHTS, WEIGHTS)[:, None])
                       for x, normal, _ in self.edges]
        self.l2_projection = self.project(unknowns[n:])

    def project(self, moments: Any) -> Any:
        k = self.k
        x, w = map(np.vstack, zip(*self.pieces))
        low, full = monomials(x, k - 2), monomials(x, k)
        mean = np.linalg.solve(low.T @ (w * low), moments)
        laplacians = monomials(x, k, (2, 0)) + monomials(x, k, (0, 2))
        matrix = np.einsum("dqi,dqj", *[np.sqrt(w) * gradients(x, k)] * 2)
        load = -laplacians.T @ (w * low) @ mean
        for y, normal, traces in self.edges:
            load += np.tensordot(normal, gradients(y, k), 1).T @ traces
            matrix[0] += np.hypot(*normal) * WEIGHTS @ monomials(y, k)
            load[0] += np.hypot(*normal) * traces.sum(axis=0)
        result = np.linalg.solve(matrix, load)
        result[:len(mean)] += mean - np.linalg.solve(
            low.T @ (w * low), low.T @ (w * full) @ result)
        return result

    def matrix(self, degree: int, basis: Any) -> Any:
        """With the gradient projected onto the given piecewise fields."""
        masses, load = [], []
        for (x, w), (y, normal, traces) in zip(self.pieces, self.edges):
            masses.append(monomials(x, degree).T @ (w * monomials(x, degree)))
            values = w * monomials(x, self.k) @ self.l2_projection
            load.append(along(normal, y, degree).T @ traces
                        - np.hstack(gradients(x, degree)).T @ values)
        plain, weighted = (
            basis.T @ block_diag(*[np.kron(k, m) for m in masses]) @ basis
            for k in [np.eye(2), DIFFUSION])
        gradient = np.linalg.solve(plain, basis.T @ np.vstack(load))
        return gradient.T @ weighted @ gradient

    def polynomials(self, degree: int) -> Any:
        n = (degree + 1) * (degree + 2)
        return self.matrix(degree, np.tile(np.eye(n), (len(self.sides), 1)))

    def enlarged(self) -> Any:
        matrices = map(self.polynomials, range(self.k - 1, 9))
        return next(matrix for matrix in matrices
                    if np.linalg.eigvalsh(matrix)[1] > 1e-9)

    def weak_gradient(self) -> Any:
        n, k = len(self.sides), self.k
        if n == 3:
            return self.polynomials(k)
        divergence = np.hstack(gradients(self.pieces[0][0], k))
        conditions = [np.kron(np.eye(n)[s] - np.eye(n)[s - 1], rows)
                      for s, (a, _) in enumerate(self.sides) for rows in [
                          along(a[::-1] * [1, -1], np.outer(T, a), k),
                          divergence]]
        return self.matrix(k, null_space(np.vstack(conditions), 1e-11))

    def energy(self, matrix: Any) -> float:
        n, u = len(self.nodes), np.sin(self.nodes @ [3, 5])
        inside = np.linalg.solve(matrix[n:, n:], -matrix[n:, :n] @ u)
        return float(u @ matrix[:n] @ np.concatenate([u, inside]))


def run(program: str, corners: Any) -> Any:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "cell.off").write_text("\n".join([
            f"OFF\n{len(corners)} 1 0", *[f"{x} {y} 0" for x, y in corners],
            " ".join(map(str, [len(corners), *range(len(corners))]))]) + "\n")
        Path(folder, "cell.prm").write_text("""
            subsection Mesh
              set Geometry = file
              set File = cell.off
            end
            subsection Discretization
              set Method = enlarged, weak gradient
              set Degree = 1, 2, 3, 4
            end
            subsection Problem
              set Diffusion = 3; 1; 2
              set Source = 0
              set Exact solution = sin(3*x + 5*y)
            end""")
        subprocess.run([program, "cell.prm"], cwd=folder, check=True,
                       stdout=subprocess.DEVNULL)
        return json.loads(Path(folder, "output/results.json").read_text())


def main() -> int:
    differences = []
    for corners in CELLS:
        for result in run(str(Path(sys.argv[1]).resolve()), corners)["runs"]:
            cell = Cell(np.array(corners, float), result["degree"])
            energy = cell.energy(cell.enlarged() if result["method"]
                                 == "enlarged" else cell.weak_gradient())
            differences.append(abs(result["energy"] / energy - 1))
            print(len(corners), result["method"], result["degree"], energy,
                  differences[-1])
    return 0 if len(differences) == 24 and max(differences) < 1e-8 else 1


if __name__ == "__main__":
    sys.exit(main())
