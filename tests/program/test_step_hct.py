"""The tutorial program, against hct-vem and on several ranks."""
import subprocess

from support import BUILD, ROOT, SINES, Mesh, ProgramTest, mpirun, slope

STEP = (ROOT / "prm" / "step.prm").read_text()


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
            for name, key in [("Source", "source"),
                              ("Exact solution", "exact"),
                              ("Exact gradient", "gradient")]:
                text += section(name, Function_expression=problem[key])
            for k in [1, 2, 5]:
                self.assert_same(
                    self.table(f"set Degree = {k}\n{text}"),
                    self.solve(mesh=mesh, degree=k, cycles=3,
                               dirichlet=f"{sides}: 0", **problem),
                    2e-4, ["cells", "dofs", "l2_error", "h1_error"])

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
                ("missing.msh", section("Mesh", File="missing.msh")),
                ("positive", section("Diffusion", Function_expression="x-.5")),
                ("finite", section("Source", Function_expression="sqrt(-x)"))]:
            process = self.step(text)
            self.assertEqual(process.returncode, 1)
            self.assertIn(words, " ".join(process.stderr.split()))
