"""What the first release wrote still opens, and gives what it gave."""
import json

from support import DATA, ProgramTest

FOLDER = DATA / "format_1"


class Format1(ProgramTest):
    def setUp(self):
        super().setUp()
        self.stored = json.loads((FOLDER / "results.json").read_text())

    def test_parameters_repeat_the_run(self):
        runs = self.solve(FOLDER / "parameters.prm", solution="vtu")
        self.assertEqual(self.results()["format"], self.stored["format"])
        for run, stored in zip(runs, self.stored["runs"], strict=True):
            self.assertLessEqual(stored.keys(), run.keys())
            self.assertLessEqual(stored["seconds"].keys(),
                                 run["seconds"].keys())
        self.assert_same(runs, self.stored["runs"], 1e-10, [
            "cells", "dofs", "probes", "integral", "energy", "fluxes",
            "estimate"])

    def test_the_saved_mesh_gives_the_last_row(self):
        runs = self.solve(FOLDER / "parameters.prm", strategy="uniform",
                          cycles=1, mesh=FOLDER / "mesh-hct-k3.msh")
        self.assert_same(runs, self.stored["runs"][-1:], 1e-10)
