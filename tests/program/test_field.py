"""Small inputs after troubles that users of such programs have reported."""
import csv
import itertools

from support import DATA, ProgramTest


class Field(ProgramTest):
    def check(self, figure, value, tolerance):
        if figure == "note":
            self.assertIn(value, self.notes())
        elif figure == "notes":
            self.assertEqual(self.notes(), {})
        else:
            found = self.results()["runs"][-1]
            for key in figure.split("."):
                found = found[int(key) if isinstance(found, list) else key]
            self.assert_close(found, float(value), float(tolerance))

    def test_all_cases(self):
        with open(DATA / "field" / "expected.csv") as file:
            rows = list(csv.reader(file))[1:]
        for name, checks in itertools.groupby(rows, lambda row: row[0]):
            checks = [row[1:] for row in checks]
            with self.subTest(name):
                if checks[0][0] == "refused_naming":
                    self.assert_refused(checks[0][1], DATA / "field" / name)
                    continue
                self.solve(DATA / "field" / name)
                for check in checks:
                    self.check(*check)
