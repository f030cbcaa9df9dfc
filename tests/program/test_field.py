"""Small inputs after troubles that users of such programs have reported."""
import csv

from support import DATA, ProgramTest


class FolderTest(ProgramTest):
    def check(self, results, figure, value, tolerance):
        """The tolerance is relative, or `max` for a bound on the magnitude."""
        notes = {note["kind"] for note in results["notes"]}
        if figure == "note":
            self.assertTrue(set(value.split("|")) & notes)
        elif figure == "notes":
            self.assertEqual(notes, set())
        else:
            found = results["runs"][-1]
            for key in figure.split("."):
                found = found[int(key) if isinstance(found, list) else key]
            if tolerance == "max":
                self.assertLessEqual(abs(found), float(value))
            else:
                self.assert_close(found, float(value), float(tolerance))

    def check_folder(self, folder, prefixes="", ranks=1):
        with open(folder / "expected.csv") as file:
            rows = [row for row in list(csv.reader(file))[1:]
                    if row[0].startswith(prefixes)]
        statuses = {"refused_naming": 2, "failed_naming": 1}
        files = {folder / row[0] for row in rows if row[1] not in statuses}
        process = self.launch(*sorted(files), solution="none", ranks=ranks)
        self.assertEqual((process.returncode, process.stderr), (0, ""))

        for name, figure, value, tolerance in rows:
            with self.subTest(name, figure=figure):
                if figure in statuses:
                    self.assert_stops(statuses[figure], value, folder / name,
                                      ranks=ranks)
                else:
                    self.check(self.results((folder / name).stem), figure,
                               value, tolerance)


class OneRank(FolderTest):
    def test_reported_troubles(self):
        self.check_folder(DATA / "field")

    def test_known_answers(self):
        self.check_folder(DATA / "cases")


class ThreeRanks(FolderTest):
    def test_known_answers(self):
        self.check_folder(DATA / "cases", (
            "elastic_", "time_", "flow_", "nonlinear_"), ranks=3)
