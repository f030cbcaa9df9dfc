"""The space of hct on a fan, straight from its definition in doc/method.md.

It shares nothing with the C++ code, and is written to be read, not to be fast.
"""
from typing import Any

import numpy as np
from scipy.special import roots_legendre

Array = Any


def triangle_rule(n: int) -> tuple[Array, Array]:
    """Barycentric points and weights of sum 1, exact to degree 2n - 2."""
    nodes, weights = roots_legendre(n)
    s, t = (grid.ravel() for grid in np.meshgrid(*2 * [(nodes + 1) / 2]))
    return (np.stack([s, (1 - s) * t, (1 - s) * (1 - t)], axis=1),
            np.outer(weights, weights).ravel() * (1 - s) / 2)


def lattice(k: int) -> Array:
    """Lagrange's equidistant nodes, as barycentric coordinates times k."""
    return np.array([(a, b, k - a - b)
                     for a in range(k + 1) for b in range(k + 1 - a)])


def lagrange(k: int, points: Array) -> tuple[Array, Array]:
    """Values [point, node], and derivatives by each barycentric coordinate.

    The function of the node (a, b, c) is l_a l_b l_c, each at one coordinate,
    with l_a(t) the product of (k t - m) / (m + 1) over m < a.
    """
    factor, slope = [np.ones_like(points)], [np.zeros_like(points)]
    for m in range(k):
        slope.append((slope[m] * (k * points - m) + k * factor[m]) / (m + 1))
        factor.append(factor[m] * (k * points - m) / (m + 1))
    f, d = (np.array(table)[lattice(k), :, [0, 1, 2]].T
            for table in (factor, slope))
    derivatives = [d[:, i] * f[:, i - 1] * f[:, i - 2] for i in range(3)]
    return f.prod(axis=1), np.stack(derivatives, axis=-1)


def with_ones(points: Array) -> Array:
    return np.c_[points, np.ones(len(points))]


class Cell:
    """A basis of V(K) at quadrature points, for anticlockwise corners.

    The unknowns are the values at `nodes` on the boundary, and then the
    coefficients of p in the orthonormal basis `polynomials`.
    """

    def __init__(self, corners: Array, k: int) -> None:
        self.corners, self.k = corners, k
        values, gradients = self.tabulate_w()
        laplace = self.laplace(gradients)

        # An orthonormal basis of P_{k-2}.
        x, y = (self.points - self.points.mean(axis=0)).T
        powers = [(i, n - i) for n in range(k - 1) for i in range(n + 1)]
        monomials = np.array([x**i * y**j for i, j in powers])
        root = np.sqrt(self.weights)[:, None]
        self.polynomials = np.linalg.qr(
            root * monomials.reshape(-1, len(x)).T)[0] / root

        # (grad v, grad w) = (p, w) for all w in W0 gives v's inner values.
        n = len(self.nodes)
        loads = (self.weights * values.T) @ self.polynomials
        inner = np.linalg.solve(laplace[n:, n:],
                                np.c_[-laplace[n:, :n], loads[n:]])
        basis = np.r_[np.eye(n, inner.shape[1]), inner]

        self.values, self.gradients = values @ basis, gradients @ basis
        self.stiffness = self.laplace(self.gradients)
        self.mass = (self.weights * self.values.T) @ self.values

    def laplace(self, gradients: Array) -> Array:
        return sum((self.weights * part.T) @ part for part in gradients)

    def tabulate_w(self) -> tuple[Array, Array]:
        """Lagrange's basis of W. Its nodes on the boundary come first."""
        here, after = self.corners, np.roll(self.corners, -1, axis=0)
        cross = here[:, 0] * after[:, 1] - here[:, 1] * after[:, 0]
        centroid = cross @ (here + after) / (3 * cross.sum())
        pieces = np.array([[centroid, a, b] for a, b in zip(here, after)])

        # A node is named by its weights on the centroid and on each corner.
        n = len(pieces)
        names = np.zeros((n, len(lattice(self.k)), n + 1))
        for i in range(n):
            names[i][:, [0, 1 + i, 1 + (i + 1) % n]] = lattice(self.k)
        names, numbers = np.unique(
            names.reshape(-1, n + 1), axis=0, return_inverse=True)
        self.nodes = names[names[:, 0] == 0, 1:] @ self.corners / self.k

        rule, weights = triangle_rule(self.k + 6)
        self.points = (rule @ pieces).reshape(-1, 2)
        self.weights = np.concatenate([
            weights * np.linalg.det(with_ones(piece)) / 2 for piece in pieces])

        shapes, derivatives = lagrange(self.k, rule)
        values = np.zeros((n, len(rule), len(names)))
        gradients = np.zeros((2, *values.shape))
        for i, own in enumerate(numbers.reshape(n, -1)):
            values[i][:, own] = shapes
            for d, row in enumerate(np.linalg.inv(with_ones(pieces[i]))[:2]):
                gradients[d, i][:, own] = derivatives @ row
        return (values.reshape(-1, len(names)),
                gradients.reshape(2, -1, len(names)))
