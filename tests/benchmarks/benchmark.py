"""Times hct-vem beside other programs, and prints Markdown tables."""
import argparse
import statistics
import tempfile
from functools import partial
from pathlib import Path
from typing import Callable

import meshes
from runs import Figures, Runner

# By degree, the mesh sizes at which Lagrange's element has a million unknowns
# in the plane, and half a million in a solid.
SIZES = {"square": {1: 1000, 2: 500, 3: 333, 4: 250, 6: 167},
         "cube": {1: 80, 2: 40, 3: 26, 4: 20}}
SOLVERS = {"square": ["hypre", "gamg", "cholmod", "mumps"],
           "cube": ["hypre", "hypre-3d", "gamg"]}
# The shape, degree and size that give half a million unknowns in elasticity.
ELASTIC = [("square", 3, 167), ("cube", 2, 27), ("cube", 3, 18)]
# Those that give a quarter of a million, for time steps.
TRANSIENT = [("square", 1, 500), ("square", 3, 139), ("cube", 2, 26)]
# Hard problems: the shape, K, and the sizes by degree. The ratio of K is 1e4
# along and across a direction that no edge follows.
ALONG = {"square": "9000.1; 2999.7; 1000.9",
         "cube": "4445; 4444; 2222; 4445; 2222; 1112"}
HARD = {"square": {1: 500, 2: 250, 3: 167, 4: 125},
        "cube": {1: 50, 2: 25, 3: 17, 4: 12}}
PHASES = {"setup": ".2f", "assemble": ".2f", "solve": ".2f", "time": ".2f"}
PROCESS = {"process": ".2f", "MiB": ".0f"}
COLUMNS = PHASES | PROCESS | {"iterations": ".0f", "l2_error": ".2e",
                              "h1_error": ".2e"}
WITH_OUTPUT = "Output/Solution=vtu"
NOT_EXACT = ["Problem/Exact solution=", "Problem/Exact gradient="]
Job = Callable[[], Figures]


def print_row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def print_head(caption: str, *titles: object) -> None:
    print(f"\n{caption}\n")
    print_row(*titles)
    print_row(*["---"] * len(titles))


def medians(jobs: list[Job], repeats: int) -> list[Figures]:
    """The jobs take turns, so that drift hits all alike."""
    rounds = [[job() for job in jobs] for _ in range(repeats)]
    return [{key: statistics.median(run[key] for run in runs)
             for key in runs[0]} for runs in zip(*rounds)]


class Benchmark:
    def __init__(self, runner: Runner, options: argparse.Namespace) -> None:
        self.runner, self.options = runner, options
        self.repeats: int = options.repeats
        self.trials: list[tuple[object, ...]] = []

    def compare(self, jobs: dict[str, Job],
                columns: dict[str, str] = COLUMNS) -> None:
        rows = medians(list(jobs.values()), self.repeats)
        for name, row in zip(jobs, rows):
            print_row(name, *[format(row[key], form) if key in row else ""
                              for key, form in columns.items()],
                      f"{row['time'] / rows[0]['time']:.2f}")

    def sizes(self, shape: str) -> dict[int, int]:
        return {k: n for k, n in SIZES[shape].items()
                if k in (self.options.degrees or [k])}

    def fastest(self, job: Callable[[str], Figures], shape: str,
                k: int) -> str:
        """Of DOLFINx's solvers, by one trial each."""
        solvers: list[str] = self.options.solvers or SOLVERS[shape]
        if len(solvers) == 1:
            return solvers[0]
        runs = {solver: job(solver) for solver in solvers}
        self.trials += [(shape, k, solver, f"{run['time']:.1f}",
                         f"{run['MiB']:.0f}") for solver, run in runs.items()]
        return min(solvers, key=lambda solver: runs[solver]["time"])

    def print_trials(self) -> None:
        if self.trials:
            print_head("DOLFINx's solvers", "", "k", "solver", "time", "MiB")
        while self.trials:
            print_row(*self.trials.pop(0))

    def peers(self, shape: str = "square") -> None:
        print_head(f"Beside other programs, on the {shape}", "", *COLUMNS,
                   "time / ours")
        for k, n in self.sizes(shape).items():
            theirs = partial(self.runner.dolfinx, k, n, shape=shape)
            best = self.fastest(theirs, shape, k)
            jobs: dict[str, Job] = {
                f"k = {k}, hct-vem": partial(
                    self.runner.ours, k, n, shape=shape),
                f"DOLFINx, {best}": partial(theirs, best)}
            if shape == "square" and self.runner.program("mfem_peer").exists():
                jobs["MFEM, BoomerAMG"] = partial(
                    self.runner.helper, "mfem_peer", k, n)
            if shape == "square" and k <= 2:
                jobs["FE_SimplexP, ML"] = partial(
                    self.runner.helper, "simplex_p", k, n)
            self.compare(jobs)
        self.print_trials()

    def whole(self, shape: str = "square") -> None:
        phases = ["mesh", "time", "analyse", "output"]
        columns = dict.fromkeys(phases, ".2f") | PROCESS
        print_head(f"The whole run, on the {shape}", "", *columns,
                   "time / first")
        for k, n in self.sizes(shape).items():
            ours = partial(self.runner.ours, k, n, shape=shape)
            self.compare({f"k = {k}": partial(ours, WITH_OUTPUT),
                          "without the VTU file": ours}, columns)

    def tetrahedra(self) -> None:
        self.peers("cube")
        self.whole("cube")

    def elastic(self, shape: str, k: int, n: int, *settings: str) -> Figures:
        return self.runner.ours(
            k, n, "Problem/Equation=elasticity", "Solver/Type=iterative",
            f"Problem/Source=0; {'0; ' * (shape == 'cube')}1", *NOT_EXACT,
            *settings, shape=shape)

    def elasticity(self) -> None:
        ours = self.elastic
        columns = PHASES | PROCESS | {"iterations": ".0f", "energy": ".9f"}
        print_head("Elasticity", "", *columns, "time / ours")
        for shape, k, n in ELASTIC:
            if k not in (self.options.degrees or [k]):
                continue
            theirs = partial(self.runner.dolfinx, k, n, problem="elasticity",
                             shape=shape)
            best = self.fastest(theirs, shape, k)
            self.compare({f"{shape}, k = {k}": partial(ours, shape, k, n),
                          f"DOLFINx, {best}": partial(theirs, best)}, columns)
        self.print_trials()

        degrees = range(1, 5)
        print_head("Steps of CG in elasticity", "",
                   *[f"k = {k}" for k in degrees])
        for shape, n in [("square", 40), ("square", 160), ("cube", 8),
                         ("cube", 16)]:
            print_row(f"{shape}, N = {n}",
                      *[ours(shape, k, n)["iterations"] for k in degrees])

    def polyhedra(self) -> None:
        print_head("Voronoi polyhedra", "", "dofs", *COLUMNS, "time / first")
        for k in self.sizes("cube"):
            self.compare({f"k = {k}, {n:,} cells": partial(
                self.runner.ours, k, 2, "Mesh/Geometry=Voronoi cube",
                f"Mesh/Voronoi/Cells={n}", "Solver/Type=iterative",
                shape="cube") for n in [1000, 10_000]},
                {"dofs": ".0f"} | COLUMNS)

    def eigenvalues(self) -> None:
        columns = PHASES | PROCESS | {"eigenvalue_error": ".1e"}
        print_head("Ten eigenvalues at k = 4", "", *columns, "time / ours")
        jobs: dict[str, Job] = {"hct-vem": partial(
            self.runner.ours, 4, 125, "Problem/Eigenvalues=10",
            "Solver/Tolerance=1e-12", "Problem/Source=0", *NOT_EXACT)}
        for solver in ["cholmod", "mumps", "lu"]:
            jobs[f"SLEPc, {solver}"] = partial(
                self.runner.dolfinx, 4, 125, solver, "10")
        self.compare(jobs, columns)

    def modes(self) -> None:
        print_head("Twenty eigenvalues of a solid", "", *COLUMNS,
                   "time / solve")
        twenty = ["Problem/Eigenvalues=20", *NOT_EXACT]
        for k, n in self.sizes("cube").items():
            ours = partial(self.runner.ours, k, n, shape="cube")
            self.compare({f"k = {k}, one solve": ours, "eigenvalues": partial(
                ours, *twenty, "Problem/Source=0")})
        ours = partial(self.elastic, *ELASTIC[1])
        self.compare({"elasticity, one solve": ours, "eigenvalues": partial(
            ours, *twenty, "Problem/Source=0; 0; 0")})

    def stages(self) -> None:
        """The cost of a stage is that of ten more steps, with seven each."""
        def run(shape: str, k: int, n: int, factor: str, steps: int = 0
                ) -> Figures:
            mode = "sin(pi*x)*sin(pi*y)" + "*sin(pi*z)" * (shape == "cube")
            return self.runner.ours(
                k, n, f"Problem/Source=30*{mode}*{factor}",
                f"Time/End={steps / 50}", "Time/Step=0.02",
                f"Time/Output times={steps / 50}", *NOT_EXACT, shape=shape)

        print_head("A further implicit stage", "", "dofs", "steady solve",
                   "stage", "stage / steady", "steps of CG", "MiB, 5 steps",
                   "MiB, 15 steps")
        for shape, k, n in TRANSIENT:
            # With a source of one shape, earlier stages all but give the next.
            for factor in ["1", "sin(20*t*x)"]:
                steady, short, long = medians([
                    partial(run, shape, k, n, "1"),
                    *[partial(run, shape, k, n, factor, steps)
                      for steps in [5, 15]]], self.repeats)
                stages = 7 * (long["time_steps"] - short["time_steps"])
                stage, steps = ((long[key] - short[key]) / stages
                                for key in ["time", "iterations"])
                print_row(f"{shape}, k = {k}, f ~ {factor}", long["dofs"],
                          f"{steady['time']:.2f}", f"{stage:.3f}",
                          f"{stage / steady['time']:.2f}", f"{steps:.1f}",
                          f"{short['MiB']:.0f}", f"{long['MiB']:.0f}")

    def curves(self) -> None:
        print_head("A disc of 100,000 cells", "", *COLUMNS, "time / polygon")
        for k in [2, 4]:
            polygon = partial(self.runner.ours, k, 125,
                              f"Mesh/File={self.runner.mesh(129, 'disc')}")
            self.compare({f"k = {k}, straight": polygon, "curved": partial(
                polygon, "Mesh/Curves=x^2 + y^2 - 1")})

    def scaling(self) -> None:
        def ours(n: int, *settings: str, ranks: int = 1) -> Figures:
            return self.runner.ours(4, n, WITH_OUTPUT, *settings, ranks=ranks)

        print_head("Variations of k = 4", "", *COLUMNS, "time / first")
        self.compare({
            "N = 250": partial(ours, 250),
            "two threads": partial(ours, 250, "Solver/Threads=2"),
            "two ranks": partial(ours, 250, ranks=2),
            "variable K": partial(
                ours, 250, "Problem/Diffusion=2 + sin(pi*x)*sin(pi*y)",
                "Problem/Source=pi^2*(2*sin(pi*x)*sin(pi*y)"
                "*(2 + 2*sin(pi*x)*sin(pi*y)) - sin(pi*x)^2 - sin(pi*y)^2)"),
            "N = 791": partial(ours, 791)})
        self.compare({f"{n:,} Voronoi cells": partial(
            ours, 250, "Mesh/Geometry=Voronoi", f"Mesh/Voronoi/Cells={n}")
            for n in [30_000, 300_000]})

    def polygons(self) -> None:
        print_head("Polygons", "", *COLUMNS, "time / triangles")
        for k in [1, 2, 4, 6]:
            voronoi = partial(self.runner.ours, k, 250,
                              "Mesh/Geometry=Voronoi",
                              "Mesh/Voronoi/Cells=30000")
            self.compare({
                f"k = {k}, 125,000 triangles": partial(
                    self.runner.ours, k, 250),
                "30,000 Voronoi cells": voronoi,
                "without Lloyd steps": partial(
                    voronoi, "Mesh/Voronoi/Lloyd steps=0")})

    def steps(self) -> None:
        print_head("Steps of CG", "N", *[f"k = {k}" for k in range(1, 11)])
        for n in [64, 160]:
            print_row(n, *[
                self.runner.ours(k, n, "Solver/Type=iterative",
                                 "Solver/Threads=0")["iterations"]
                for k in range(1, 11)])

    def hard(self) -> None:
        for shape, sizes in HARD.items():
            def run(k: int, diffusion: str, mesh: str = "") -> str:
                row = self.runner.ours(
                    k, sizes[k], f"Problem/Diffusion={diffusion}",
                    f"Mesh/File={self.runner.mesh(sizes[k], shape + mesh)}",
                    "Problem/Source=1", "Solver/Type=iterative", *NOT_EXACT,
                    shape=shape)
                return f"{row['iterations']} ({row['time']:.1f})"

            waves = "sin(20*x)*sin(20*y)" + "*sin(20*z)" * (shape == "cube")
            print_head(f"Steps of CG (time), on the {shape}", "",
                       *[f"k = {k}" for k in sizes])
            for name, case in {"plain": ["1"], "layer": ["1", "_with_layer"],
                               "anisotropy": [ALONG[shape]],
                               "jumps": [f"{waves} > 0 ? 1e6 : 1"]}.items():
                print_row(name, *[run(k, *case) for k in sizes])

    def methods(self) -> None:
        cells = {"round": ["Mesh/Geometry=Voronoi", "Mesh/Level=4"]}
        for shape in ["thin", "skewed"]:
            path = self.runner.folder / f"{shape}.off"
            meshes.write_quadrilaterals(path, *getattr(meshes, shape)())
            cells[shape] = [f"Mesh/File={path}"]
        columns = {"h1_error": ".2e", "condition_number": ".0e", "time": ".3f"}
        print_head("Methods", "Cells", "Method", *[
            f"{key}, k = {k}" for k in [1, 3] for key in columns])
        for shape, mesh in cells.items():
            for method in ["hct", "stabilized", "harmonic", "enlarged",
                           "weak gradient"]:
                rows = medians([partial(
                    self.runner.ours, k, 1, *mesh, "Solver/Type=direct",
                    "Output/Condition number=true",
                    f"Discretization/Method={method}") for k in [1, 3]],
                    self.repeats)
                print_row(shape, method, *[
                    format(row[key], form)
                    for row in rows for key, form in columns.items()])

    def kernels(self) -> None:
        columns = {"simd_us": "cell kernel, µs", "scalar_us": "scalar, µs",
                   "reinit_us": "FEValues::reinit, µs"}
        print_head("Kernels", "k", *columns.values())
        for k in [2, 3, 4, 6]:
            runs = [self.runner.helper("kernels", k, SIZES["square"][k])
                    for _ in range(self.repeats)]
            print_row(k, *[f"{statistics.median(run[key] for run in runs):.3g}"
                           for key in columns])

    def phases(self) -> None:
        names = ["setup", "assemble", "step", "expand"]
        print_head("Per cent of the bandwidth / of the peak", "", *names,
                   "triad, GB/s", "peak, GFlop/s")
        cases: list[tuple[str, int, int, list[str]]] = [
            (shape, k, n, []) for shape in SIZES
            for k, n in self.sizes(shape).items()]
        cases += [(shape, k, n, ["elasticity"]) for shape, k, n in ELASTIC]
        for shape, k, n, more in cases:
            run, = medians([partial(self.runner.helper, "phases", k, n, *more,
                                    shape=shape)], self.repeats)
            triad, peak = run["triad_gb_s"], run["peak_gflop_s"]
            print_row(", ".join([shape, f"k = {k}", *more]), *[
                f"{100 * run[f'{name}_gb_s'] / triad:.0f} / "
                f"{100 * run[f'{name}_gflop_s'] / peak:.0f}"
                for name in names], f"{triad:.0f}", f"{peak:.0f}")

    def ranks(self) -> None:
        for k, n in self.sizes("cube").items():
            ours = partial(self.runner.ours, k, shape="cube")
            print_head(f"Variations of k = {k} in the cube", "", *COLUMNS,
                       "time / first")
            self.compare({
                f"N = {n}": partial(ours, n),
                "two threads": partial(ours, n, "Solver/Threads=2"),
                "two ranks": partial(ours, n, ranks=2)} | ({
                    "ten times the unknowns": partial(ours, round(2.16 * n))}
                    if k > 1 else {}))

        refined = partial(self.runner.ours, 2, 10, shape="cube")
        print_head("Refined on the ranks, at k = 2", "", "dofs", "mesh",
                   *COLUMNS, "time / first")
        self.compare({f"level {level}, {ranks} ranks": partial(
            refined, f"Mesh/Level={level}", ranks=ranks)
            for level in [1, 3, 4] for ranks in [1, 2, 8]},
            {"dofs": ".0f", "mesh": ".2f"} | COLUMNS)


def main() -> None:
    parts = ["peers", "whole", "scaling", "polygons", "curves", "eigenvalues",
             "steps", "kernels", "tetrahedra", "polyhedra", "elasticity",
             "modes", "stages", "hard", "phases", "ranks", "methods"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    parser.add_argument("--degrees", nargs="+", type=int,
                        choices=SIZES["square"],
                        help="for the parts that have a row for each")
    parser.add_argument("--solvers", nargs="+",
                        choices=sorted(set().union(*SOLVERS.values())),
                        help="DOLFINx's; the best counts")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory(prefix="hct-vem-benchmark-") as folder:
        benchmark = Benchmark(Runner(options.build.resolve(), Path(folder)),
                              options)
        for part in options.parts:
            getattr(benchmark, part)()


if __name__ == "__main__":
    main()
