"""Periodic pairs that a rotation maps onto each other."""
import cmath
import math

from support import Mesh, ProgramTest, rate, select

NAMES = dict(left="bore", right="rim", bottom="a", top="b")
CIRCLES = "bore: x^2 + y^2 - 1 | rim: x^2 + y^2 - 4"


def sector(copies, twist=0, centre=0):
    """Part of a ring, whose sides are spirals with different nodes."""
    def place(x, y):
        r = 1 + x + 0.3 * y * x * (1 - x)
        z = centre + cmath.rect(r, 2 * math.pi * y / copies + twist * (r - 1))
        return z.real, z.imag
    return Mesh.square(6).moved(place).renamed(lambda g: NAMES.get(g, g))


def spirals(copies, twist):
    """Each is the distance from the line through 0 and its side."""
    def side(start):
        angle = f"{start} + {twist}*(sqrt(x^2 + y^2) - 1)"
        return f"y*cos({angle}) - x*sin({angle})"
    return f"{CIRCLES} | a: {side(0)} | b: {side(2 * math.pi / copies)}"


class Rotation(ProgramTest):
    def ring(self, copies, twist, **settings):
        """With a harmonic solution that no mirror maps onto itself."""
        u = f"(x^2 + y^2)^({copies}/2) * sin({copies}*atan2(y, x) + 1)"
        return self.solve(mesh=sector(copies, twist), periodic="a, b", exact=u,
                          curves=spirals(copies, twist),
                          dirichlet=f"bore, rim: {u}", **settings)

    def test_orders_with_straight_and_curved_sides(self):
        for copies, twist in [(3, 0), (4, 0), (7, 0), (5, 0.5)]:
            runs = self.ring(copies, twist, degree="1, 4", cycles=3)
            for k in [1, 4]:
                self.assertGreater(rate(select(runs, degree=k), "h1_error"),
                                   k - 0.2)
            self.assert_close(runs[-1]["fluxes"]["a"],
                              -runs[-1]["fluxes"]["b"], 1e-11)

    def test_adaptive_cycles_on_any_ranks(self):
        settings = dict(degree=3, strategy="adaptive", cycles=12)
        runs = self.ring(5, 0.5, **settings)
        self.assertLess(runs[-1]["h1_error"], 0.1 * runs[0]["h1_error"])
        self.assert_same(self.ring(5, 0.5, ranks=3, **settings), runs, 1e-8,
                         ["dofs", "energy", "fluxes"])

    def test_the_centre_may_be_anywhere(self):
        first, second = (self.solve(
            mesh=sector(6, centre=centre), periodic="a, b", modes=4,
            dirichlet="rim: 0") for centre in [0, 30 - 70j])
        self.assert_same(second, first, 1e-9, ["dofs", "eigenvalues"])

    def test_sides_of_other_shapes_are_refused(self):
        # Without their curves, the two chains of chords differ.
        self.assert_refused("no shift or rotation.*Mesh/Curves",
                            mesh=sector(5, 0.5), periodic="a, b")
