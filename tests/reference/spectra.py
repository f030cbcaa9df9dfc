"""Compares the program's eigenvalues with those of a dense solver.

Each seed chooses a mesh with many multiple values, a degree, a condition, a
solver and the number of values. It fails if any run does, or if any differs.
"""
import argparse
import itertools
import json
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import numpy as np
from scipy.linalg import eigvalsh

import tilings
from element import Array, Cell

CONDITIONS: dict[str, list[str]] = {
    "fixed": [],
    "free": ["Boundary conditions/Neumann=0"],
    "periodic": ["Boundary conditions/Periodic=a, b | c, d",
                 "Mesh/Boundaries=a: x < 1e-9 | b: x > 1 - 1e-9 | "
                 "c: y < 1e-9 | d: y > 1 - 1e-9"]}


def name_of(point: Array) -> complex:
    return complex(np.rint(point * 1e7) @ [1, 1j])


def dense_spectrum(mesh: list[Array], k: int, condition: str) -> Array:
    def name(point: Array) -> complex:
        return name_of(
            (point + 1e-9) % 1 if condition == "periodic" else point)

    shapes: dict[tuple[complex, ...], Cell] = {}
    numbers: dict[object, int] = {}
    cells = []
    for c, corners in enumerate(mesh):
        shape = tuple(map(name_of, corners - corners[0]))
        if shape not in shapes:
            shapes[shape] = Cell(corners - corners[0], k)
        names = [*map(name, shapes[shape].nodes + corners[0]),
                 *[(c, i) for i in range(k * (k - 1) // 2)]]
        cells.append((shapes[shape], [numbers.setdefault(key, len(numbers))
                                      for key in names]))

    stiffness, mass = np.zeros((2, len(numbers), len(numbers)))
    for cell, own in cells:
        np.add.at(stiffness, np.ix_(own, own), cell.stiffness)
        np.add.at(mass, np.ix_(own, own), cell.mass)

    # A side that only one cell has lies on the boundary.
    sides = [(corners[i - 1], corners[i])
             for corners in mesh for i in range(len(corners))]
    uses = Counter(name(a + b) for a, b in sides)
    free = np.full(len(numbers), True)
    for a, b in sides if condition == "fixed" else []:
        if uses[name(a + b)] == 1:
            free[[numbers[name(p)] for p in np.linspace(a, b, k + 1)]] = False
    kept = np.ix_(free, free)
    return eigvalsh(stiffness[kept], mass[kept]) if free.any() else []


def choose_mesh(chance: random.Random) -> tuple[list[Array], str]:
    n = chance.randint(1, 6)
    square = chance.choice([
        tilings.square("uniform", chance.randint(1, 3)),
        tilings.square("irregular", chance.randint(1, 2)),
        [(np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + place) / n
         for place in itertools.product(range(n), repeat=2)]])
    turns = np.linspace(0, 2 * np.pi, chance.randint(4, 9))
    rim = np.c_[np.cos(turns), np.sin(turns)]
    wheel = [np.array([(0, 0), a, b]) for a, b in zip(rim, rim[1:])]

    kind = chance.choice(["symmetric", "periodic", "parts"])
    if kind == "periodic":
        return square, kind
    condition = chance.choice(["fixed", "free"])
    if kind == "symmetric":
        return chance.choice([square, wheel, tilings.honeycomb(1)]), condition
    part = chance.choice([wheel, wheel[:1], [rim[:-1]], square[:1]])
    copies = range(chance.randint(2, 64 // len(part)))
    return [cell + (3 * i, 0) for i in copies for cell in part], condition


def write_off(mesh: list[Array], path: Path) -> None:
    points = {name_of(point): point for cell in mesh for point in cell}
    numbers = {name: i for i, name in enumerate(points)}
    rows = [["OFF"], [len(points), len(mesh), 0], *points.values(),
            *[[len(cell), *[numbers[name_of(point)] for point in cell]]
              for cell in mesh]]
    path.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))


def difference(seed: int, program: Path, folder: Path) -> float:
    """The largest one, as a share of the value or of the lowest above 0."""
    chance = random.Random(seed)
    expected: Array = []
    while len(expected) < 2:
        (mesh, condition), k = choose_mesh(chance), chance.randint(1, 3)
        expected = dense_spectrum(mesh, k, condition)
    n = chance.randint(1, min(len(expected), 130))
    solver = chance.choice(["direct"] * 4 + ["iterative"])
    ranks = chance.choice([1] * 8 + [2, 3])
    print(f"{seed}: {n} of {len(expected)} values, {len(mesh)} cells, "
          f"{condition}, k = {k}, {solver}, {ranks} ranks: ", end="")

    write_off(mesh, folder / "mesh.off")
    (folder / "run.prm").write_text("")
    launcher = ["mpirun", "--oversubscribe", "-np", str(ranks)]
    if os.geteuid() == 0:
        launcher.append("--allow-run-as-root")
    settings = ["Mesh/Geometry=file", "Mesh/File=mesh.off",
                f"Discretization/Degree={k}", f"Problem/Eigenvalues={n}",
                f"Solver/Type={solver}", "Output/Solution=none",
                *CONDITIONS[condition]]
    if subprocess.run([*(launcher if ranks > 1 else []), program, "run.prm",
                       *[f"--set={setting}" for setting in settings]],
                      cwd=folder, stdout=subprocess.DEVNULL).returncode != 0:
        return float("inf")
    run, = json.loads((folder / "output" / "results.json").read_text())["runs"]
    sizes = np.maximum(expected, expected[expected > 1e-6][0])
    return float(max(abs(run["eigenvalues"] - expected[:n]) / sizes[:n]))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("program", type=Path)
    parser.add_argument("--runs", type=int, default=60)
    options = parser.parse_args()

    differences = []
    with tempfile.TemporaryDirectory(prefix="hct-vem-spectra-") as folder:
        for seed in range(options.runs):
            differences.append(
                difference(seed, options.program.resolve(), Path(folder)))
            print(f"{differences[-1]:.1e}", flush=True)
    n_wrong = sum(not value < 1e-9 for value in differences)
    print(f"{n_wrong} of {options.runs} runs are wrong. "
          f"The largest difference is {max(differences):.1e}.")
    return min(n_wrong, 1)


if __name__ == "__main__":
    sys.exit(main())
