"""Computes the stored reference values of the method hct anew.

It prints each beside the stored one, and fails if any two differ. It leaves
out the other two methods, the condition numbers, and meshes beyond --cells.
"""
import argparse
import csv
import re
import sys
from pathlib import Path
from typing import Iterator

import numpy as np
from scipy.linalg import eigvalsh

import tilings
from element import Cell
from poisson import solve

ROOT = Path(__file__).resolve().parents[2]
Row = dict[str, str]
Values = dict[str, float]


def cell_spectra(row: Row, max_cells: int) -> Values:
    corners = [[float(row[axis + i]) for axis in "xy"] for i in "012"]
    cell = Cell(np.array(corners), int(row["degree"]))
    values = eigvalsh(cell.stiffness, cell.mass)
    return {"dofs": len(values), "smallest_nonzero": values[1],
            "largest": values[-1], "sum": values.sum()}


def exact_errors(row: Row, max_cells: int) -> Values:
    mesh = tilings.square(row["mesh"], int(row["level"]))
    if row["method"] != "hct" or len(mesh) > max_cells:
        return {}
    return solve(mesh, int(row["degree"]))


def honeycomb(row: Row, max_cells: int) -> Values:
    mesh = tilings.honeycomb(int(row["level"]))
    return solve(mesh, 1) if len(mesh) <= max_cells else {}


def paper_tables(row: Row, max_cells: int) -> Values:
    text = (ROOT / "prm" / "paper" / f"{row['file']}.prm").read_text()
    keys = dict(re.findall(r"set (\w+) *= (\w+)", text))
    kind, level = keys["Geometry"], int(row["level"])
    n_cells = len(tilings.square(kind, 1)) * 4**(level - 1)
    if keys["Method"] != "hct" or n_cells > max_cells:
        return {}
    errors = solve(tilings.square(kind, level), int(keys["Degree"]),
                   keys["Load"] == "interpolated")
    return {norm: errors[f"{norm}_interpolant_error"] for norm in ["l2", "h1"]}


def comparisons(max_cells: int) -> Iterator[tuple[str, float, float, bool]]:
    """For each value: its place, ours, the stored one, whether they agree."""
    # The tolerances are those to which the program is held: a share of the
    # value, and an allowance for round-off.
    for compute, share, round_off in [
            (cell_spectra, 1e-6, 0), (exact_errors, 2e-3, 1e-13),
            (honeycomb, 2e-3, 0), (paper_tables, 2e-3, 5e-13)]:
        name = f"{compute.__name__}.csv"
        with open(ROOT / "tests" / "data" / "reference" / name) as file:
            for line, row in enumerate(csv.DictReader(file), 2):
                for key, value in compute(row, max_cells).items():
                    if key in row:
                        stored = float(row[key])
                        yield (f"{name}:{line} {key}", value, stored,
                               abs(value - stored)
                               <= share * stored + round_off)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cells", type=int, default=5000,
                        help="the largest mesh to solve on")
    verdicts = []
    for place, value, stored, agrees in comparisons(parser.parse_args().cells):
        print(f"{place:45} {value:.7e} {stored:.7e}",
              "" if agrees else "DIFFERS", flush=True)
        verdicts.append(agrees)
    print(f"{sum(verdicts)} of {len(verdicts)} values agree")
    return 0 if verdicts and all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
