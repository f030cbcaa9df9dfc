"""What a run in time writes, also if it fails, and what it refuses."""
import csv
import json
import subprocess
import time
import xml.etree.ElementTree

from support import Mesh, ProgramTest, read_vtu

HEATING = dict(level=1, source=2, neumann="all: 0", probes="0.5, 0.5")


class TimeResults(ProgramTest):
    def series(self, run):
        """The times and files."""
        tree = xml.etree.ElementTree.parse(self.output / run["series_file"])
        return {float(entry.get("timestep")): self.output / entry.get("file")
                for entry in tree.iter("DataSet")}

    def assert_keeps(self, times):
        results = self.results()
        self.assertFalse(results["complete"])
        run, = results["runs"]
        self.assertNotIn("probes", run)
        self.assertEqual(run["history"]["times"], times)
        self.assertEqual(list(self.series(run)), times)
        self.assertEqual(
            len((self.output / "history.csv").read_text().splitlines()),
            len(times) + 1)
        self.assertIn("<polyline", (self.output / "report.html").read_text())

    def test_history_in_all_files(self):
        name = "<b>a, b</b>"
        run, = self.solve(
            mesh=Mesh.square(2).renamed(lambda g: name if g == "top" else g),
            end=1, times="0, 0.1, 0.3", solution="vtu", **HEATING)
        history, times = run["history"], [0, 0.1, 0.3, 1]
        self.assertEqual(history["times"], times)
        self.assert_close(history["integral"], [0, 0.2, 0.6, 2], 1e-9)
        self.assertEqual(history["probes"][-1], run["probes"])
        self.assertEqual(history["fluxes"][name], [0] * 4)

        with open(self.output / "history.csv") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual([[float(row["probe_1"])] for row in rows],
                         history["probes"])
        self.assertIn(f"flux_{name}", rows[0])

        self.assertEqual(list(self.series(run)), times)
        for t, file in self.series(run).items():
            for value in read_vtu(file)["u"]:
                self.assertAlmostEqual(value, 2 * t, delta=1e-9)

        report = (self.output / "report.html").read_text()
        self.assertIn("u at the probes", report)
        self.assertNotIn(name, report)
        self.assertIn("t = 1 of 1", self.process.stdout)

        again, = self.solve(self.output / "parameters.prm")
        self.assertEqual(again["history"], history)

    def test_each_run_has_its_series_also_on_three_ranks(self):
        runs = self.solve(end=1, degree="1, 2", solution="vtu", ranks=3,
                          times="every 0.3", **HEATING)
        files = [file for run in runs for file in self.series(run).values()]
        self.assertEqual(len(set(files)), 10)
        self.assertTrue(all(file.exists() for file in files))
        self.assertEqual(runs[1]["history"]["times"], [0, 0.3, 0.6, 0.9, 1])

    def test_a_failure_tells_its_cause_and_keeps_the_times(self):
        for words, data in [
                (r"t = (1\.0|0\.99).*blows up", dict(source="u^2", initial=1)),
                (r"t = (1\.0|0\.99).*blows up",
                 dict(source="u^2", initial=1, step=0.1)),
                (r"t = 1\. .*Diffusion is not positive",
                 dict(diffusion="1 - t", ranks=3)),
                (r"t = 1\. .*Diffusion is not positive",
                 dict(diffusion="2 - u")),
                (r"t = 1\. .*Density is not positive", dict(density="t < 1")),
                (r"t = 1\. .*Dirichlet is not finite",
                 dict(dirichlet="left: sqrt(1 - t)")),
                (r"t = 1\. .*Source is not finite", dict(source="sqrt(1-t)"))]:
            with self.subTest(data):
                self.assert_stops(1, words, end=2, times="every 0.4",
                                  degree=1, **HEATING | data)
                self.assert_keeps([0, 0.4, 0.8])

    def test_a_run_that_is_killed_keeps_its_times(self):
        def n_times():
            try:
                return len(self.results()["runs"][0]["history"]["times"])
            except (FileNotFoundError, json.JSONDecodeError):
                return 0

        with subprocess.Popen(
                self.command(end=9, step=1e-6, times="1e-5, 2e-5", **HEATING),
                cwd=self.folder, stdout=subprocess.DEVNULL) as process:
            while n_times() < 3 and process.poll() is None:
                time.sleep(0.05)
            time.sleep(0.2)
            process.kill()
        self.assert_keeps([0, 1e-5, 2e-5])

    def test_useless_fluxes_are_left_out_of_the_history(self):
        run, = self.solve(level=1, robin="left: 1e18; 1e18*300", initial=300,
                          source=1, end=1, times=0.5)
        self.assertIn("uncertain fluxes", self.notes())
        self.assertEqual(run["history"]["fluxes"]["left"][1:], [None] * 2)

    def test_refusals(self):
        for words, settings in [
                ("needs Time/End", dict(dirichlet="left: t")),
                ("Time/End belongs to the equation diffusion",
                 dict(end=1, equation="elasticity")),
                ("Eigenvalues cannot .* time", dict(end=1, modes=1)),
                ("adaptive cannot .* time", dict(end=1, strategy="adaptive")),
                ("harmonic cannot .* time", dict(end=1, method="harmonic")),
                ("Density is not positive", dict(end=1, density="x - 0.5")),
                ("Step.* limit", dict(end=1, step=1e-9)),
                ("Step.* above 0", dict(end=1, step=0)),
                ("times.* limit", dict(end=1, times="every 1e-6")),
                ("between 0 and Time/End", dict(end=1, times="0.5, 2")),
                ("decimal comma", dict(end=9, times="0,5, 1,5"))]:
            with self.subTest(words):
                self.assert_refused(words, **settings)

    def test_constants_keep_their_names_and_idle_keys_get_a_note(self):
        named, plain = self.solve_each(
            [dict(constants="t = 2, u = 3, ux = 1", source="t*u*ux"),
             dict(source=6, step=0.1, initial=1)], level=2)
        self.assertEqual(named["integral"], plain["integral"])
        self.assertNotIn("newton_steps", named)
        self.assertIn("unused key", plain["notes"])
