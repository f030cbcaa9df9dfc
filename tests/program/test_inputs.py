"""One problem, saved and mistyped in many ways."""
import csv

from support import DATA, PLATE, ProgramTest

INPUTS = DATA / "inputs"

MESSAGES = {
    "not_planar.msh": "node 6 .* leaves the plane",
    "only_curves_saved.msh": "no triangles.*Physical Surface",
    "flat_triangle.msh": "triangle 14 .* no area",
    "folded.msh": r"triangles \d+ and \d+ overlap near \(",
    "hanging_node.msh": "node 17 .* inside an edge",
    "missing_node.msh": "node 99",
    "truncated.msh": "ends early",
    "unclosed_names.msh": "ends early",
    "geometry_script.msh": "not a mesh file",
    "decimal_comma.prm": "Source.*decimal comma",
    "misspelt_key.prm": "line 9.*nearest .*Degree",
    "unknown_group.prm": "intake.*inlet.*outlet.*side walls",
    "two_conditions.prm": "inlet has two conditions",
    "unknown_variable.prm": 'Source.*"t"',
    "not_finite.prm": r"Source is not finite at \(",
    "negative_diffusion.prm": r"Diffusion is not positive at \(",
    "probe_outside.prm": r"probe \(1.5, 0.25\) lies outside",
    "too_large.prm": r"5.0\d+e\+15 cells.*limit",
}


class Inputs(ProgramTest):
    def assert_plate(self, *arguments, **settings):
        run, = self.solve(*arguments, **settings)
        self.assertEqual((run["cells"], run["dofs"]), (18, 136))
        self.assertLess(max(run["l2_error"], run["h1_error"]), 1e-10)
        self.assert_close(run["probes"], [1.3125], 1e-11)
        return run["fluxes"]

    def test_all_cases(self):
        with open(INPUTS / "cases.csv") as file:
            cases = list(csv.DictReader(file))
        self.assertEqual(len(cases), 41)
        for case in cases:
            name = case["file"]
            arguments = ([INPUTS / name] if name.endswith(".prm") else
                         [PLATE, "--set", f"Mesh/File={name}"])
            with self.subTest(name):
                if case["expected"] == "same":
                    fluxes = self.assert_plate(*arguments)
                    self.assert_close(
                        [fluxes[g] for g in ["inlet", "outlet", "side walls"]],
                        [2 / 3, 7 / 3, -2], 1e-11)
                elif case["expected"] == "solved":
                    run, = self.solve(*arguments)
                    self.assertEqual((run["cells"], run["dofs"]), (17, 131))
                    self.assertLess(run["h1_error"], 1e-10)
                else:
                    before = self.snapshot()
                    self.assert_refused(MESSAGES[name], *arguments)
                    self.assertEqual(self.snapshot(), before)
        for folder in [self.folder, INPUTS]:
            self.assertFalse((folder / "was_run.txt").exists())

    def test_partitions_do_not_change_groups(self):
        lines = [line.split() for line in
                 (INPUTS / "plate.msh").read_text().splitlines()]
        for words in lines:
            if len(words) > 6:  # an element, which gets a partition tag
                words[2:5] = ["4", *words[3:5], "1",
                              str(1 + int(words[0]) % 2)]
        text = "".join(" ".join(words) + "\n" for words in lines)
        self.assert_plate(PLATE, mesh=self.write("parts.msh", text))

    def test_encodings_and_line_ends(self):
        for encoding, end in [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"),
                              ("utf-16-be", "\n"), ("utf-32", "\n"),
                              ("cp1252", "\r")]:
            with self.subTest(encoding):
                for name, word in [("plate.msh", "Entrée"),
                                   ("plate.prm", "ENTRÉE")]:
                    text = (INPUTS / name).read_text().replace("inlet", word)
                    self.write(name, text.replace("\n", end).encode(encoding))
                self.assertIn("Entrée", self.assert_plate("plate.prm"))

    def test_letter_case_of_keys(self):
        text = "\n".join(line.split("=")[0].upper() + line[line.find("="):]
                         if "=" in line else line.upper()
                         for line in PLATE.read_text().splitlines())
        self.assert_plate(self.write("upper.prm", text),
                          mesh=INPUTS / "plate.msh")

    def test_a_script_beside_the_mesh_is_not_run(self):
        script = f'Printf("run") > "{self.folder}/was_run.txt";\n'
        mesh = self.write("plate.msh", (INPUTS / "plate.msh").read_text()
                          + script)
        self.write("plate.msh.opt", script)
        self.assert_plate(PLATE, mesh=mesh)
        self.assertFalse((self.folder / "was_run.txt").exists())

    def test_expressions(self):
        for text, value in [("-x^2", -0.25), ("2^3^2", 512), ("x**2", 0.25),
                            ("log(exp (2))", 2), ("x < 0 || y > 0", 1),
                            ("y > 0 ? b : 0", 3), ("max(0,x)", 0.5),
                            ("0.5 && a", 1), ("0.2 < x && x < 0.7", 1),
                            ("min(3, 2, x)", 0.5), ("if(x == 0.5, 4, 5)", 4)]:
            with self.subTest(text):
                run, = self.solve(dirichlet=text, probes="0.5, 1",
                                  constants="a = 1.5, b = 2*a")
                self.assert_close(run["probes"], [value], 1e-12)

    def test_ambiguous_or_wrong_values(self):
        for words, settings in [
                ("decimal comma", dict(source="max(0,5, x)")),
                ("decimal comma", dict(source="sin(0,5*x)")),
                ("decimal comma", dict(constants="a = 1,5")),
                ("decimal comma", dict(probes="0,5, 0,25")),
                ("decimal comma", dict(tolerance="0,001")),
                ("==", dict(source="x = 1")),
                ("chained", dict(source="2*(0.3 <= x < 0.6)")),
                ('"nx" is unknown', dict(source="nx")),
                ("already taken", dict(constants="x = 1")),
                ("kxx; kxy; kyy", dict(diffusion="1; 2")),
                ("not positive definite", dict(diffusion="1; 2; 1")),
                ("alpha; g", dict(robin="top: 1")),
                ("all has two", dict(dirichlet="all: 0", neumann="all: 1")),
                ("Dirichlet is not finite", dict(dirichlet="1/x")),
                ("needs Exact solution", dict(gradient="0; 0")),
                ("singular", dict(neumann="0", condition="true")),
                ("limit", dict(cycles=40)),
                ("listed twice", dict(degree="2, 2"))]:
            with self.subTest(settings):
                self.assert_refused(words, **settings)
        self.assertFalse(self.output.exists())

    def test_broken_syntax(self):
        for words, text in [
                ("has no end", "subsection Mesh\n"),
                ("line 1: cannot read", "end\n"),
                ('nearest is "Mesh/Level"', "set Level = 2\n"),
                ("include itself", "include bad.prm\n"),
                ("Geometry is not", "subsection Mesh\nset File = a\nend\n")]:
            with self.subTest(text):
                self.assert_refused(words, self.write("bad.prm", text))
