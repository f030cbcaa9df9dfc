"""Single timed runs of each program, each in a process of its own."""
import functools
import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import numpy as np

HERE = Path(__file__).resolve().parent
Figures = dict[str, float]


class Runner:
    def __init__(self, build: Path, folder: Path) -> None:
        self.build, self.folder = build, folder

    @functools.cache
    def mesh(self, n: int) -> Path:
        """An n by n square with no two cells alike, as .msh and .npz."""
        side = np.arange(n + 1)
        grid = np.stack(np.meshgrid(side, side), axis=-1).reshape(-1, 2)
        shifts = np.random.default_rng(1).uniform(-0.2, 0.2, grid.shape)
        shifts[(grid % n == 0).any(axis=1)] = 0
        points = (grid + shifts) / n
        corners = np.flatnonzero((grid < n).all(axis=1))
        halves = np.array([[0, 1, n + 1], [1, n + 2, n + 1]])
        cells = (corners[:, None, None] + halves).reshape(-1, 3)

        path = self.folder / f"square-{n}.msh"
        np.savez(path.with_suffix(".npz"), points=points, cells=cells)
        with open(path, "w") as out:
            out.write("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n")
            for name, rows, form in [
                    ("Nodes", points, "%d %.17g %.17g 0"),
                    ("Elements", cells + 1, "%d 2 2 0 1 %d %d %d")]:
                out.write(f"${name}\n{len(rows)}\n")
                np.savetxt(out, np.c_[1:len(rows) + 1, rows], form)
                out.write(f"$End{name}\n")
        return path

    def call(self, *command: Any) -> tuple[str, Figures]:
        """The output, with the whole time and the peak memory."""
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

    def ours(self, degree: int, n: int, *settings: str,
             ranks: int = 1) -> Figures:
        command: list[Any] = ["mpirun", "-np", ranks] if ranks > 1 else []
        command += [self.build / "hct-vem", HERE / "sines.prm",
                    "--output", self.folder]
        for setting in [f"Mesh/File={self.mesh(n)}",
                        f"Discretization/Degree={degree}", *settings]:
            command += ["--set", setting]
        _, usage = self.call(*command)
        run, = json.loads((self.folder / "results.json").read_text())["runs"]
        keys = ["iterations", "l2_error", "h1_error", "dofs"]
        return total(usage | run["seconds"] | {key: run[key] for key in keys})

    def dolfinx(self, degree: int, n: int, solver: str) -> Figures:
        output, usage = self.call(sys.executable, HERE / "dolfinx_peer.py",
                                  self.mesh(n).with_suffix(".npz"), degree,
                                  solver)
        return total(usage | json.loads(output.splitlines()[-1]))

    def helper(self, name: str, degree: int, n: int) -> Figures:
        output, usage = self.call(
            self.build / "tests" / "benchmarks" / name, self.mesh(n), degree)
        return total(usage | json.loads(output))


def total(figures: Figures) -> Figures:
    return figures | {"time": sum(
        figures.get(phase, 0) for phase in ["setup", "assemble", "solve"])}
