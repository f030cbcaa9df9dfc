"""Step counts, hard problems and the change of plan."""
import re
import resource

from solids import Solid
from support import SINES, Mesh, ProgramTest


class Solver(ProgramTest):
    def test_steps_do_not_grow_with_degree_or_size(self):
        for n, degrees in [(8, range(1, 11)), (48, range(1, 11)), (200, [1])]:
            for run in self.solve(
                    mesh=Mesh.square(n), degree=",".join(map(str, degrees)),
                    solver="iterative", tolerance=1e-10,
                    source=SINES["source"]):
                self.assertEqual(run["solver"], "iterative")
                self.assertLessEqual(run["iterations"], 30)

    def assert_default_matches_direct(self, **settings):
        expected = self.solve(solver="direct", degree="2, 4", **settings)
        runs = self.solve(degree="2, 4", **settings)
        self.assert_same(runs, expected, 1e-9)
        self.assertTrue(all(run["iterations"] > 0 for run in runs))
        return runs

    def test_hard_problems_need_no_direct_solver(self):
        def layer(x, y, *z):
            """The thinnest cells are about 1000 times as wide."""
            return (x, (1e4 ** y - 1) / (1e4 - 1), *z)

        square, cube = Mesh.square(32), Solid.cube("tetrahedra", 6)
        cases = [dict(mesh=mesh, degree=degrees, probes=probe) | hard
                 for mesh, degrees, probe, tensor, waves in [
                     (square, "1, 2, 4", "0.3, 0.4",
                      "9000.1; 2999.7; 1000.9", "sin(20*y)"),
                     (cube, "1, 2, 3", "0.3, 0.4, 0.6",
                      "4445; 4444; 2222; 4445; 2222; 1112", "sin(9*y*z)")]
                 for hard in [
                     dict(mesh=mesh.moved(layer)), dict(diffusion=tensor),
                     dict(diffusion=f"sin(20*x)*{waves} > 0 ? 1e6 : 1")]]
        cases.append(dict(mesh=square.moved(lambda x, y: (x, y / 1000)),
                          degree="1, 2, 4", probes="0.3, 0.0004"))
        expected = self.solve_each(cases, source="1 + x", solver="direct")
        for ranks in [1, 3]:
            results = self.solve_each(cases, ranks, source="1 + x",
                                      solver="iterative", tolerance=1e-10)
            self.assertIn("incomplete factors", self.process.stdout)
            for i, (result, direct) in enumerate(zip(results, expected)):
                with self.subTest(case=i, ranks=ranks):
                    self.assert_same(result["runs"], direct["runs"], 1e-8)
                    for run in result["runs"]:
                        self.assertEqual(run["solver"], "iterative")
                        self.assertLessEqual(run["iterations"], 100)

    def test_the_direct_solver_takes_over(self):
        run, = self.solve(
            mesh=Solid.cube("tetrahedra", 10).moved(
                lambda x, y, z: (x, y, z / 1000)),
            boundaries="left: x < 1e-9", dirichlet="left: 0", source=1,
            degree=2)
        self.assertEqual(run["solver"], "direct")
        self.assertRegex(self.notes()["direct solver"], "stalled.*MUMPS")

    def test_jumps(self):
        for diffusion in ["west: 1e6 | east: 1", "west: 1e-6 | east: 1",
                          "abs(x-0.5) < 0.2 && abs(y-0.5) < 0.2 ? 1e6 : 1",
                          "sin(20*x)*sin(20*y) > 0 ? 1e6 : 1"]:
            with self.subTest(diffusion=diffusion):
                self.assert_default_matches_direct(
                    mesh=Mesh.square(48), diffusion=diffusion, source=1,
                    dirichlet="left: 0", probes="0.3, 0.4; 0.9, 0.1")

    def test_no_result_without_convergence(self):
        self.assert_stops(
            1, "did not converge", solver="iterative", degree=4, source=1,
            mesh=Mesh.square(48).moved(lambda x, y: (x, y / 1e8)),
            dirichlet="left: 0")
        self.assertFalse((self.output / "results.json").exists())

    def launch_under(self, megabytes, level=8, **settings):
        return self.launch(
            level=level, threads=1, solution="none", **settings,
            before=lambda: resource.setrlimit(resource.RLIMIT_DATA,
                                              2 * [megabytes * 10**6]))

    def test_factors_that_cannot_fit_are_refused(self):
        """Under a rising cap, each run is refused or solved. None dies."""
        caps = []
        for cap in range(200, 4000, 100):
            process = self.launch_under(cap, solver="direct", source=1)
            if process.returncode == 0:
                break
            self.assertEqual(process.returncode, 2, process.stderr)
            self.assertIn("GB of free memory", process.stderr)
            if "The direct solver needs" in process.stderr:
                caps.append(cap)
        self.assertEqual(process.returncode, 0)
        process = self.launch_under(caps[-1], solver="iterative", source=1)
        self.assertEqual(process.returncode, 0, process.stderr)

    def test_a_second_small_factorization_needs_no_more_room(self):
        # With less, the libraries may hang while they load.
        cap = next(cap for cap in range(200, 4000, 50) if self.launch_under(
            cap, level=1, source=1).returncode == 0)
        process = self.launch_under(cap + 20, level=1, source=1, cycles=2)
        self.assertEqual(process.returncode, 0, process.stderr)

    def launch_with_free(self, megabytes, **settings):
        """A refusal tells how much of a cap the libraries take."""
        refusal = self.launch_under(1000, level=12, degree=1, source=1).stderr
        free = float(re.search(r"([\d.]+) GB of free memory", refusal)[1])
        return self.launch_under(megabytes + round(1000 * (1 - free)),
                                 **settings)

    def test_eigenvalues_that_cannot_be_counted_get_a_note(self):
        """With CG this needs about 420 MB, and with the count over 600."""
        process = self.launch_with_free(
            520, geometry="cube", level=4, equation="elasticity", degree=3,
            modes=1, solver="iterative")
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertIn("count", self.notes()["direct solver"])

    def test_eigenvalues_are_refused_without_room_for_blas(self):
        """OpenBLAS would wait for its buffer for ever."""
        process = self.launch_with_free(100, level=3, modes=1,
                                        solver="iterative")
        self.assertEqual(process.returncode, 2, process.stderr)
        self.assertIn("GB of free memory", process.stderr)

    def test_nothing_to_solve(self):
        for solver in ["iterative", "direct"]:
            run, = self.solve(geometry="uniform square", degree=1, exact="x",
                              solver=solver, condition="true")
            self.assertLess(run["l2_error"], 1e-15)
            self.assertNotIn("condition_number", run)
            run, = self.solve(solver=solver, level=3)
            self.assertEqual(run["energy"], 0)
