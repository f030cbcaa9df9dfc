"""Runs the program and reads what it wrote."""
import json
import math
import os
import random
import statistics
import struct
import subprocess
import tempfile
import unittest
import xml.etree.ElementTree
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HCT_VEM_BUILD", ROOT / "build"))
PROGRAM = os.environ.get("HCT_VEM_PROGRAM", BUILD / "hct-vem")
DATA = ROOT / "tests" / "data"
FORMATS = DATA / "formats"
PLATE = DATA / "inputs" / "plate.prm"

KEYS = {
    "geometry": "Mesh/Geometry",
    "level": "Mesh/Level",
    "scale": "Mesh/Scale",
    "merge": "Mesh/Merge nodes",
    "array": "Mesh/Group array",
    "boundaries": "Mesh/Boundaries",
    "regions": "Mesh/Regions",
    "curves": "Mesh/Curves",
    "cells": "Mesh/Voronoi/Cells",
    "lloyd": "Mesh/Voronoi/Lloyd steps",
    "method": "Discretization/Method",
    "degree": "Discretization/Degree",
    "projection": "Discretization/Load projection",
    "extra": "Discretization/Harmonic/Extra degrees",
    "equation": "Problem/Equation",
    "model": "Problem/Elasticity/Model",
    "young": "Problem/Elasticity/Young modulus",
    "nu": "Problem/Elasticity/Poisson ratio",
    "thermal": "Problem/Elasticity/Thermal strain",
    "pressure": "Boundary conditions/Pressure",
    "sliding": "Boundary conditions/Sliding",
    "constants": "Problem/Constants",
    "diffusion": "Problem/Diffusion",
    "reaction": "Problem/Reaction",
    "source": "Problem/Source",
    "points": "Problem/Point sources",
    "modes": "Problem/Eigenvalues",
    "density": "Problem/Density",
    "velocity": "Problem/Velocity",
    "initial": "Problem/Initial value",
    "upwinding": "Discretization/Upwinding",
    "end": "Time/End",
    "step": "Time/Step",
    "accuracy": "Time/Tolerance",
    "times": "Time/Output times",
    "exact": "Problem/Exact solution",
    "gradient": "Problem/Exact gradient",
    "dirichlet": "Boundary conditions/Dirichlet",
    "neumann": "Boundary conditions/Neumann",
    "robin": "Boundary conditions/Robin",
    "periodic": "Boundary conditions/Periodic",
    "strategy": "Refinement/Strategy",
    "cycles": "Refinement/Cycles",
    "goal": "Refinement/Tolerance",
    "unknowns": "Refinement/Maximum unknowns",
    "solver": "Solver/Type",
    "tolerance": "Solver/Tolerance",
    "threads": "Solver/Threads",
    "solution": "Output/Solution",
    "probes": "Output/Probes",
    "condition": "Output/Condition number",
}

METHODS = ["hct", "enlarged", "harmonic", "stabilized", "weak gradient"]

SINES = {
    "source": "2*pi^2*sin(pi*x)*sin(pi*y)",
    "exact": "sin(pi*x)*sin(pi*y)",
    "gradient": "pi*cos(pi*x)*sin(pi*y); pi*sin(pi*x)*cos(pi*y)",
}


def _general_problem():
    """Variable tensor K, a reaction and all three kinds of condition."""
    u, ux, uy = "sin(2*x+3*y)", "2*cos(2*x+3*y)", "3*cos(2*x+3*y)"
    a, b, d = "(2+x)", "(x*y/2)", "(1+y^2)"
    flux = f"nx*({a}*{ux}+{b}*{uy}) + ny*({b}*{ux}+{d}*{uy})"
    return {
        "diffusion": f"{a}; {b}; {d}",
        "reaction": "1+x",
        "source": f"(1+x+4*{a}+12*{b}+9*{d})*{u} - (1+x/2)*{ux} - 2.5*y*{uy}",
        "exact": u,
        "gradient": f"{ux}; {uy}",
        "dirichlet": f"left, bottom: {u}",
        "neumann": f"right: {flux}",
        "robin": f"top: 1+x; {flux} + (1+x)*{u}",
    }


GENERAL = _general_problem()


def mpirun(ranks):
    root = ["--allow-run-as-root"] if os.geteuid() == 0 else []
    launcher = ["mpirun", *root, "--oversubscribe", "-np", str(ranks)]
    return launcher if ranks > 1 else []


def slope(runs, key):
    """The order of a figure in the number of unknowns, by least squares."""
    return -statistics.linear_regression(
        [math.log(run["dofs"]) for run in runs],
        [math.log(run[key]) for run in runs]).slope


def rate(runs, key):
    """The order in the mesh width between the last two runs."""
    return math.log2(runs[-2][key] / runs[-1][key])


def select(runs, **wanted):
    return [run for run in runs
            if all(run[key] == value for key, value in wanted.items())]


def read_vtu(path):
    """The arrays of a VTU file by name."""
    head, data = path.read_bytes().split(b'<AppendedData encoding="raw">\n_')
    tree = xml.etree.ElementTree.fromstring(head + b"</VTKFile>")
    arrays = {}
    for array in tree.iter("DataArray"):
        start = int(array.get("offset")) + 8
        size, = struct.unpack_from("<Q", data, start - 8)
        code = {"Float64": "d", "Int32": "i", "UInt8": "B"}[array.get("type")]
        arrays[array.get("Name")] = memoryview(data)[start:start + size].cast(
            code).tolist()
    return arrays


class Mesh:
    """Points, and elements as pairs of point indices and a group name."""

    def __init__(self, points, elements):
        self.points, self.elements = points, elements

    @staticmethod
    def square(n, seed=1):
        """The unit square with moved points, and regions west and east."""
        shake = random.Random(seed).uniform
        points = [((i + (2 * i % n != 0) * shake(-0.2, 0.2)) / n,
                   (j + (j % n != 0) * shake(-0.2, 0.2)) / n)
                  for j in range(n + 1) for i in range(n + 1)]
        m, elements = n + 1, []
        for i in range(n):
            elements += [((i * m, i * m + m), "left"),
                         ((i * m + n, i * m + m + n), "right"),
                         ((i, i + 1), "bottom"),
                         ((n * m + i, n * m + i + 1), "top")]
            region = "west" if 2 * i < n else "east"
            for v in range(i, n * m, m):
                elements += [((v, v + 1, v + m), region),
                             ((v + 1, v + m + 1, v + m), region)]
        return Mesh(points, elements)

    @staticmethod
    def disc(n):
        """The unit disc in 2 n rings. The inner n are the region core."""
        def node(ring, i):
            return 1 + 3 * ring * (ring - 1) + i % (6 * ring) if ring else 0

        points, elements = [(0, 0)], []
        for r in range(1, 2 * n + 1):
            region = "core" if r <= n else "shell"
            for i in range(6 * r):
                turn, j = math.pi * i / (3 * r), i - i // r
                points.append((r * math.cos(turn) / (2 * n),
                               r * math.sin(turn) / (2 * n)))
                edge = (node(r, i), node(r, i + 1))
                elements.append(((*edge, node(r - 1, j)), region))
                if i % r:
                    elements.append(((edge[0], node(r - 1, j),
                                      node(r - 1, j - 1)), region))
                if r % n == 0:
                    elements.append((edge, "rim" if r > n else "interface"))
        return Mesh(points, elements)

    def moved(self, function):
        return Mesh([function(*point) for point in self.points], self.elements)

    def renamed(self, function):
        return Mesh(self.points, [(nodes, function(group))
                                  for nodes, group in self.elements])

    def __add__(self, other):
        shift = len(self.points)
        return Mesh(self.points + other.points, self.elements + [
            (tuple(shift + node for node in nodes), group)
            for nodes, group in other.elements])

    def text(self):
        """MSH 2.2 with one entity for everything, as converters write it."""
        groups = sorted({(len(nodes) - 1, group)
                         for nodes, group in self.elements})
        number = {group: i for i, (_, group) in enumerate(groups, 1)}
        sections = {
            "PhysicalNames": [f'{d} {number[g]} "{g}"' for d, g in groups],
            "Nodes": [f"{i} {x!r} {y!r} 0"
                      for i, (x, y) in enumerate(self.points, 1)],
            "Elements": [f"{i} {len(nodes) - 1 or 15} 2 {number[group]} 1 "
                         + " ".join(str(node + 1) for node in nodes)
                         for i, (nodes, group) in enumerate(self.elements, 1)],
        }
        return "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n" + "".join(
            "\n".join([f"${name}", str(len(lines)), *lines, f"$End{name}\n"])
            for name, lines in sections.items())


class ProgramTest(unittest.TestCase):
    """Each test has its own working folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="hct-vem-test-")
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)
        self.output = self.folder / "output"

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(
            content if isinstance(content, bytes) else content.encode())
        return path

    def unbundle(self, name):
        """Write the files of a sample. Each has a line `@@ name` before it."""
        parts = [part.split(b"\n", 1) for part in
                 (FORMATS / name).read_bytes().split(b"@@ ")[1:]]
        return [self.write(path.decode(), content) for path, content in parts]

    def paths(self, number="", mesh=None, **settings):
        """The values by their paths in a parameter file."""
        if hasattr(mesh, "text"):
            suffix = getattr(mesh, "suffix", "msh")
            mesh = self.write(f"mesh{number}.{suffix}", mesh.text())
        values = {"Mesh/Geometry": "file", "Mesh/File": mesh} if mesh else {}
        return values | {KEYS[key]: value for key, value in settings.items()}

    def command(self, *arguments, ranks=1, **settings):
        command = [PROGRAM, *(arguments or [self.write("empty.prm", "")])]
        for path, value in self.paths(**settings).items():
            command += ["--set", f"{path}={value}"]
        return mpirun(ranks) + command

    def launch(self, *arguments, before=None, **settings):
        return subprocess.run(
            self.command(*arguments, **settings), cwd=self.folder, text=True,
            capture_output=True, timeout=600, preexec_fn=before)

    def results(self, subfolder=""):
        path = self.output / subfolder / "results.json"
        return json.loads(path.read_text())

    def notes(self):
        """The texts by kind."""
        return {note["kind"]: note["text"] for note in self.results()["notes"]}

    def solve(self, *arguments, solution="none", **settings):
        """The runs of a study that must succeed."""
        self.process = self.launch(*arguments, solution=solution, **settings)
        self.assertEqual(self.process.returncode, 0, self.process.stderr)
        self.assertEqual(self.process.stderr, "")
        self.assertTrue(self.results()["complete"])
        return self.results()["runs"]

    def solve_each(self, cases, ranks=1, **common):
        """The last run of each of several studies, with its `notes` and with
        all `runs`. One launch serves them all, since a launch is slow."""
        files = []
        for number, case in enumerate(cases):
            settings = {"solution": "none", **common, **case}
            lines = []
            for path, value in self.paths(number, **settings).items():
                *sections, key = path.split("/")
                lines += [f"subsection {name}" for name in sections]
                lines += [f"set {key} = {value}", *["end"] * len(sections)]
            files.append(self.write(f"case{number}.prm", "\n".join(lines)))
        self.process = self.launch(*files, ranks=ranks)
        self.assertEqual(self.process.returncode, 0, self.process.stderr)
        return [dict(results["runs"][-1], runs=results["runs"],
                     notes=[note["kind"] for note in results["notes"]])
                for file in files
                for results in [self.results(file.stem * (len(files) > 1))]]

    def assert_stops(self, status, words, *arguments, **settings):
        process = self.launch(*arguments, **settings)
        self.assertEqual(process.returncode, status, process.stderr)
        self.assertEqual(process.stderr.count("hct-vem: "), 1, process.stderr)
        self.assertRegex(process.stderr, words)

    def assert_refused(self, words, *arguments, **settings):
        self.assert_stops(2, words, *arguments, **settings)

    def assert_close(self, value, expected, tolerance):
        """Relative to the largest magnitude, in a number, list or dict."""
        if isinstance(expected, dict):
            self.assertEqual(value.keys(), expected.keys())
            value = [value[key] for key in expected]
            expected = list(expected.values())
        if not isinstance(expected, list):
            value, expected = [value], [expected]
        if isinstance(expected[0], list):
            value, expected = sum(value, []), sum(expected, [])
        delta = tolerance * max(map(abs, expected))
        for ours, theirs in zip(value, expected, strict=True):
            self.assertAlmostEqual(ours, theirs, delta=delta)

    def assert_same(self, runs, expected, tolerance, keys=(
            "dofs", "probes", "integral", "energy", "fluxes")):
        for row, (run, other) in enumerate(zip(runs, expected, strict=True)):
            for key in keys:
                with self.subTest(key=key, row=row):
                    self.assert_close(run[key], other[key], tolerance)

    def snapshot(self):
        return {path.name: path.read_bytes()
                for path in self.output.iterdir() if path.is_file()}
