"""Single timed runs of each program, each in a process of its own."""
import json
import math
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Any

import meshes

HERE = Path(__file__).resolve().parent
Figures = dict[str, float]


class Runner:
    def __init__(self, build: Path, folder: Path) -> None:
        self.build, self.folder = build, folder

    def mesh(self, n: int, shape: str = "square") -> Path:
        path = self.folder / f"{shape}-{n}.msh"
        if not path.exists():
            meshes.write(path, *getattr(meshes, shape)(n))
        return path

    def call(self, *command: Any) -> tuple[str, Figures]:
        """The output, with the whole time and the largest peak memory."""
        usage = self.folder / "usage"
        process = subprocess.run(
            ["/usr/bin/time", "-o", usage, "-f", "%e %M", *map(str, command)],
            env=dict(os.environ, OMP_NUM_THREADS="1",
                     OPENBLAS_NUM_THREADS="1", OMPI_ALLOW_RUN_AS_ROOT="1",
                     OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1"),
            capture_output=True, text=True)
        if process.returncode != 0:
            sys.exit(f"{command} failed:\n{process.stderr}")
        seconds, kib = map(float, usage.read_text().split())
        return process.stdout, {"process": seconds, "MiB": kib / 1024}

    def ours(self, degree: int, n: int, *settings: str, ranks: int = 1,
             shape: str = "square") -> Figures:
        command: list[Any] = [] if ranks == 1 else [
            "mpirun", "--oversubscribe", "-np", ranks]
        output = self.folder / "output"
        shutil.rmtree(output, ignore_errors=True)
        command += [self.build / "hct-vem", HERE / f"{shape}.prm",
                    "--output", output]
        for setting in [f"Mesh/File={self.mesh(n, shape)}",
                        f"Discretization/Degree={degree}", *settings]:
            command += ["--set", setting]
        _, usage = self.call(*command)
        run, = json.loads((output / "results.json").read_text())["runs"]
        if "eigenvalues" in run:
            run["eigenvalue_error"] = eigenvalue_error(run["eigenvalues"])
        return total(usage | run["seconds"] | {
            key: value for key, value in run.items()
            if isinstance(value, (int, float))})

    def dolfinx(self, degree: int, n: int, solver: str,
                problem: str = "poisson", shape: str = "square") -> Figures:
        output, usage = self.call(sys.executable, HERE / "dolfinx_peer.py",
                                  self.mesh(n, shape).with_suffix(".npz"),
                                  degree, solver, problem)
        run = json.loads(output.splitlines()[-1])
        if "eigenvalues" in run:
            run["eigenvalue_error"] = eigenvalue_error(run.pop("eigenvalues"))
        return total(usage | run)

    def program(self, name: str) -> Path:
        return self.build / "tests" / "benchmarks" / name

    def helper(self, name: str, degree: int, n: int, *more: str,
               shape: str = "square") -> Figures:
        output, usage = self.call(self.program(name), self.mesh(n, shape),
                                  degree, *more)
        return total(usage | json.loads(output.splitlines()[-1]))


def eigenvalue_error(values: list[float]) -> float:
    """The largest relative one, on the unit square."""
    numbers = range(1, len(values) + 1)
    exact = sorted(math.pi**2 * (i * i + j * j)
                   for i in numbers for j in numbers)
    return max(abs(a / b - 1) for a, b in zip(sorted(values), exact))


def total(figures: Figures) -> Figures:
    return figures | {"time": sum(
        figures.get(phase, 0) for phase in ["setup", "assemble", "solve"])}
