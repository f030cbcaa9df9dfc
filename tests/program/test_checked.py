"""Small cases for the program with assertions and sanitizers."""
import math

from polygons import SIDES, Polygons
from solids import Solid
from support import GENERAL, METHODS, SINES, ProgramTest


class Checked(ProgramTest):
    def test_methods_and_solvers(self):
        for mesh in [dict(level=2),
                     dict(mesh=Polygons.chevrons(3), boundaries=SIDES)]:
            settings = dict(GENERAL, method=", ".join(METHODS),
                            degree="1, 3", condition="true", **mesh)
            self.assert_same(
                self.solve(solver="iterative", ranks=2, **settings),
                self.solve(solver="direct", **settings), 1e-8,
                ["dofs", "energy", "fluxes"])

    def test_short_edges_and_adaptivity(self):
        runs = self.solve(geometry="Voronoi", cells=60, lloyd=0, cycles=3,
                          strategy="adaptive", solver="iterative", **SINES)
        self.assertLess(runs[-1]["h1_error"], runs[0]["h1_error"])

    def test_solids(self):
        for mesh in [dict(geometry="Voronoi cube", cells=9, lloyd=0),
                     dict(mesh=Solid.cube("prisms", 2).agglomerates(3, 1))]:
            run, = self.solve(degree=2, diffusion="1 + y", source="-2 - 2*y",
                              exact="x^2 + z", solver="iterative", ranks=2,
                              **mesh)
            self.assertLess(run["h1_error"], 1e-8)

    def test_elasticity(self):
        for mesh in [dict(geometry="Voronoi", model="axisymmetric"),
                     dict(geometry="Voronoi cube", cells=6),
                     dict(mesh=Solid.cube("hexahedra", 2, 0).mark_sides(),
                          periodic="3, 1")]:
            run, = self.solve(equation="elasticity", pressure="all: 1",
                              ranks=2, solver="iterative", **mesh)
            self.assert_close(run["energy"] / 1.2,
                              math.pi if "model" in mesh else 1, 1e-9)

    def test_only_neumann_conditions(self):
        run, = self.solve(level=2, degree=6, neumann="nx", exact="x - 0.5")
        self.assertLess(run["l2_error"], 1e-12)

    def test_negative_reaction(self):
        run, = self.solve(level=2, reaction=-30, source="-30*x", exact="x",
                          solver="iterative")
        self.assertLess(run["l2_error"], 1e-12)

    def test_transport(self):
        for mesh, velocity in [
                (dict(geometry="Voronoi", cells=11), "u; 1"),
                (dict(geometry="Voronoi cube", cells=3, degree=1), "u; 1; 0"),
                (dict(level=1), "0")]:
            run, = self.solve(
                velocity=velocity, density="2 + u", initial="x", exact="x + t",
                source="2 + u" + " + u" * (velocity != "0"), end=0.1, step=0.1,
                times=0.1, solver="iterative", ranks=2, **mesh)
            self.assertLess(run["l2_error"], 1e-6)

    def test_eigenvalues(self):
        for degree, solver in [(1, "iterative"), (3, "direct")]:
            run, = self.solve(geometry="Voronoi", degree=degree, modes=2,
                              neumann=0, solver=solver, ranks=2)
            self.assert_close(run["eigenvalues"], [0, 9.87], 0.05)
