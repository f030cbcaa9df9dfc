"""Errors, orders and patch tests of all methods."""
import csv
import itertools

from support import (DATA, GENERAL, METHODS, SINES, Mesh, ProgramTest, rate,
                     select)


class Convergence(ProgramTest):
    def assert_optimal(self, runs, degree):
        self.assertAlmostEqual(rate(runs, "l2_error"), degree + 1, delta=0.15)
        self.assertAlmostEqual(rate(runs, "h1_error"), degree, delta=0.1)

    def test_reference_errors(self):
        with open(DATA / "reference" / "exact_errors.csv") as file:
            table = list(csv.DictReader(file))
        self.assertEqual(len(table), 80)
        for (mesh, method, degree, extra, projection), rows in (
                itertools.groupby(table, lambda row: [
                    row[key] for key in (
                        "mesh", "method", "degree", "extra_harmonic_degrees",
                        "load_projection")])):
            rows = list(rows)
            runs = self.solve(
                geometry=f"{mesh} square", level=rows[0]["level"],
                cycles=len(rows), method=method, degree=degree,
                extra=extra or "auto", projection=projection or "L2", **SINES)
            for run, row in zip(runs, rows, strict=True):
                with self.subTest(row=row):
                    self.assertEqual(run["dofs"], int(row["dofs"]))
                    for key in ["l2_error", "h1_error"]:
                        value = float(row[key])
                        self.assertAlmostEqual(
                            run[key], value, delta=0.002 * value + 1e-13)

    def test_orders_of_all_degrees(self):
        # Shorter waves keep the high degrees above round-off.
        for k in range(1, 11):
            with self.subTest(degree=k):
                n = k if k < 8 else 2 * k
                u = f"sin({n}*(2*x + 1.5*y))"
                self.assert_optimal(self.solve(
                    degree=k, level=4, cycles=2, exact=u,
                    source=f"{6.25 * n**2}*{u}"), k)

    def assert_all_methods_optimal(self, degrees, level):
        runs = self.solve(
            method=",".join(METHODS), degree=",".join(map(str, degrees)),
            level=level, cycles=2, extra=max(degrees), **GENERAL)
        for method, degree in itertools.product(METHODS, degrees):
            with self.subTest(method=method, degree=degree):
                self.assert_optimal(
                    select(runs, method=method, degree=degree), degree)

    def test_orders_for_the_general_problem(self):
        self.assert_all_methods_optimal(range(1, 7), level=3)

    def test_orders_where_the_lean_rules_start(self):
        self.assert_all_methods_optimal(range(1, 4), level=5)

    def test_patch_test(self):
        for k in range(1, 11):
            u = f"((x+2*y)/3)^{k} + (x-y)^{k}"
            source = (f"-{k*(k-1)}*(5/9*((x+2*y)/3)^{max(k-2, 0)}"
                      f" + 2*(x-y)^{max(k-2, 0)})")
            for run in self.solve(mesh=Mesh.square(3), degree=k, exact=u,
                                  source=source, method=",".join(METHODS)):
                with self.subTest(degree=k, method=run["method"]):
                    self.assertLess(run["h1_error"], 1e-9 if k < 7 else 1e-7)
                    self.assertLess(run.get("estimate", 0), 1e-9)

    def test_h1_error_without_the_gradient(self):
        for level in [1, 3, 6]:
            settings = dict(SINES, level=level, degree="1,2,4")
            expected = self.solve(**settings)
            runs = self.solve(**dict(settings, gradient=""))
            self.assert_same(runs, expected, 1e-3, ["h1_error"])

    def test_the_fewest_extra_degrees(self):
        mesh = Mesh.square(3)
        for run in self.solve(mesh=mesh, method="harmonic", degree="2,3,5,6"):
            n = run["extra_degrees"]
            self.assertGreaterEqual(2 * n, run["degree"] - 1)
            self.assert_refused(f"kernel.*needs {n}", method="harmonic",
                                mesh=mesh, degree=run["degree"], extra=n - 1)
