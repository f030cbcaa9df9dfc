"""The tutorial program, against hct-vem and on several ranks."""
import subprocess

from solids import Solid
from support import BUILD, ROOT, SINES, Mesh, ProgramTest, mpirun, rate, slope

STEP = (ROOT / "prm" / "step.prm").read_text()
CUBE = (ROOT / "prm" / "step_3d.prm").read_text()
FUNCTIONS = [("Source", "source"), ("Exact solution", "exact"),
             ("Exact gradient", "gradient")]


def section(name, **entries):
    lines = [f"set {key.replace('_', ' ')} = {value}"
             for key, value in entries.items()]
    return "\n".join([f"subsection {name}", *lines, "end\n"])


class StepHct(ProgramTest):
    def step(self, text, ranks=1):
        return subprocess.run(
            [*mpirun(ranks), BUILD / "step-hct", self.write("step.prm", text)],
            cwd=self.folder, text=True, capture_output=True, timeout=600)

    def table(self, text, ranks=1):
        process = self.step(text, ranks)
        self.assertEqual(process.returncode, 0, process.stderr)
        body = process.stdout.split("\ncycle ")[1].split("\n\n")[0]
        rows = [line.split() for line in body.splitlines()[1:]]
        return [{"cells": int(row[1]), "dofs": int(row[2]),
                 "estimate": float(row[3]), "l2_error": float(row[5]),
                 "h1_error": float(row[7])} for row in rows]

    def test_equals_hct_vem_on_uniform_meshes(self):
        mesh = self.write("square.msh", Mesh.square(4).text())
        u = "cos(pi*x)*sin(pi*y)"  # with no flux on the left and right
        data = {"source": f"2*pi^2*{u}", "exact": u, "gradient":
                "-pi*sin(pi*x)*sin(pi*y); pi*cos(pi*x)*cos(pi*y)"}
        for problem, sides in [(SINES, "left, right, bottom, top"),
                               (data, "bottom, top")]:
            text = "set Compute errors = true\n" + section(
                "Mesh", File=mesh.name, Dirichlet_boundaries=sides) + section(
                "Refinement", Cycles=3, Threshold=0)
            for name, key in FUNCTIONS:
                text += section(name, Function_expression=problem[key])
            for k in [1, 2, 5]:
                self.assert_same(
                    self.table(f"set Degree = {k}\n{text}"),
                    self.solve(mesh=mesh, degree=k, cycles=3,
                               dirichlet=f"{sides}: 0", **problem),
                    2e-4, ["cells", "dofs", "l2_error", "h1_error"])

    def test_equals_hct_vem_on_tetrahedra(self):
        """Both integrate a solution of degree k + 2 exactly."""
        mesh = self.write("cube.vtu", Solid.cube(
            "tetrahedra", 2).shuffled(1).mark_sides().text())
        cases = [dict(
            degree=k, exact=f"3*x^2 - 2*x^3 + (y - 2*z)^{k + 2}",
            source=f"12*x - 6 - {5 * (k + 1) * (k + 2)}*(y - 2*z)^{k}",
            gradient=f"6*x - 6*x^2; {k + 2}*(y - 2*z)^{k + 1};"
                     f" -{2 * k + 4}*(y - 2*z)^{k + 1}") for k in range(1, 6)]
        sides = "3, 4, 5, 6"  # there is no flux at x = 0 and x = 1
        expected = self.solve_each(
            [dict(case, dirichlet=f"{sides}: {case['exact']}")
             for case in cases], mesh=mesh)
        for case, run in zip(cases, expected):
            text = (f"set Dimension = 3\nset Degree = {case['degree']}\n"
                    "set Compute errors = true\nset Precision = 12\n")
            text += section("Mesh", File=mesh.name, Dirichlet_boundaries=sides)
            text += section("Refinement", Cycles=1)
            for name, key in [*FUNCTIONS, ("Boundary values", "exact")]:
                text += section(name, Function_expression=case[key])
            self.assert_same(self.table(text, 1 + case["degree"] // 4), [run],
                             1e-8, ["cells", "dofs", "l2_error", "h1_error"])

    def test_cube_is_the_same_on_two_ranks(self):
        text = CUBE + section("Refinement", Cycles=2)
        rows = self.table(text)
        self.assertLess(rows[1]["h1_error"], rows[0]["h1_error"] / 4)
        self.assert_same(self.table(text, ranks=2), rows, 1e-4, list(rows[0]))

    def test_tetrahedra_have_the_optimal_orders(self):
        """On new meshes, since refinement makes the cells worse."""
        text = f"{CUBE}set Degree = 2\n" + section("Refinement", Cycles=1)
        rows = [row for n in [2, 4] for row in self.table(text + section(
            "Mesh", Generator="subdivided_hyper_cube",
            Generator_arguments=f"{n} : 0 : 1 : false"), ranks=2)]
        self.assertAlmostEqual(rate(rows, "l2_error"), 3, delta=0.2)
        self.assertAlmostEqual(rate(rows, "h1_error"), 2, delta=0.2)

    def test_l_shape_has_the_optimal_order_on_any_ranks(self):
        for k in [1, 2, 3, 4]:
            text = f"{STEP}set Degree = {k}\n" + section(
                "Refinement", Maximum_unknowns=12000)
            rows = self.table(text)
            order = slope([row for row in rows if row["dofs"] > 2000],
                          "h1_error")
            self.assertGreater(order, 0.95 * k / 2)
            with self.subTest(degree=k):
                self.assert_same(self.table(text, ranks=2 + k % 2), rows, 1e-4,
                                 list(rows[0]))
        self.assertIn("<VTKFile", (
            self.output / "step-hct" / "solution.vtu").read_text())

    def test_bad_input_names_its_cause(self):
        for words, text in [
                ("no boundary lid",
                 section("Mesh", Dirichlet_boundaries="lid")),
                ("Dimension", "set Dimension = 4\n"),
                ("missing.msh", section("Mesh", File="missing.msh")),
                ("positive", section("Diffusion", Function_expression="x-.5")),
                ("finite", section("Source", Function_expression="sqrt(-x)"))]:
            process = self.step(text)
            self.assertEqual(process.returncode, 1)
            self.assertIn(words, " ".join(process.stderr.split()))
