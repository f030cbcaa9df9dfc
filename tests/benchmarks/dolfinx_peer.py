"""Lagrange P_k in DOLFINx on a stored mesh. Prints one line of JSON.

The time covers numbering, assembly and the solve, but not start-up, form
compilation, the mesh or the error norms.

Usage: dolfinx_peer.py MESH.npz DEGREE SOLVER
"""
import json
import sys
import time
from typing import Any

import numpy as np
import ufl
from dolfinx import fem, mesh
from mpi4py import MPI

KRYLOV = {"ksp_type": "cg", "ksp_rtol": 1e-10,
          "ksp_norm_type": "unpreconditioned"}
CHOLESKY = {"ksp_type": "preonly", "pc_type": "cholesky"}
SOLVERS = {
    "hypre": dict(KRYLOV, pc_type="hypre"),
    "gamg": dict(KRYLOV, pc_type="gamg"),
    "cholmod": dict(CHOLESKY, pc_factor_mat_solver_type="cholmod"),
    "mumps": dict(CHOLESKY, pc_factor_mat_solver_type="mumps"),
}


def solve(points: Any, cells: Any, degree: int, solver: str) -> dict[str, Any]:
    geometry = ufl.Mesh(ufl.VectorElement("Lagrange", ufl.triangle, 1))
    domain = mesh.create_mesh(MPI.COMM_SELF, cells, points, geometry)
    domain.topology.create_connectivity(1, 2)
    rim = mesh.exterior_facet_indices(domain.topology)
    x, y = ufl.SpatialCoordinate(domain)
    exact = ufl.sin(np.pi * x) * ufl.sin(np.pi * y)

    start = time.perf_counter()
    space = fem.FunctionSpace(domain, ("Lagrange", degree))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    fixed = fem.locate_dofs_topological(space, 1, rim)
    problem = fem.petsc.LinearProblem(
        ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx,
        2 * np.pi**2 * exact * v * ufl.dx(degree=2 * degree),
        [fem.dirichletbc(np.array(0.0), fixed, space)],
        petsc_options=SOLVERS[solver])
    ready = time.perf_counter()
    error = problem.solve() - exact
    done = time.perf_counter()

    def norm(function: Any) -> float:
        square = ufl.inner(function, function) * ufl.dx(degree=2 * degree + 4)
        return float(fem.assemble_scalar(fem.form(square)) ** 0.5)

    # LinearProblem assembles within its solve.
    return {"setup": ready - start, "solve": done - ready,
            "iterations": problem.solver.getIterationNumber(),
            "l2_error": norm(error), "h1_error": norm(ufl.grad(error))}


def main() -> None:
    stored, degree, solver = np.load(sys.argv[1]), sys.argv[2], sys.argv[3]
    # A tiny problem first compiles the forms.
    solve(np.array([[0., 0], [1, 0], [0, 1], [1, 1], [0.4, 0.5]]),
          np.array([[0, 1, 4], [1, 3, 4], [3, 2, 4], [2, 0, 4]]),
          int(degree), solver)
    print(json.dumps(
        solve(stored["points"], stored["cells"], int(degree), solver)))


if __name__ == "__main__":
    main()
