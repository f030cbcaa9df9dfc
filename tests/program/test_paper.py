"""All rows of the paper's tables, against an independent implementation."""
import csv
import re

from support import DATA, ROOT, ProgramTest, select


class Paper(ProgramTest):
    def test_all_rows(self):
        process = self.launch(*sorted(ROOT.glob("prm/paper/*.prm")))
        self.assertEqual(process.returncode, 0, process.stderr)
        self.assertEqual(len(re.findall(r"%.*%.*\n", process.stdout)), 95)

        with open(DATA / "reference" / "paper_tables.csv") as file:
            rows = list(csv.DictReader(file))
        self.assertEqual(len(rows), 95)
        for row in rows:
            runs = self.results(row["file"])["runs"]
            run, = select(runs, level=int(row["level"]))
            # The reference's own round-off shows in its last row.
            share = 0.02 if row is rows[-1] else 0.002
            for key, column, relative, absolute in [
                    ("l2_interpolant_error", "l2", share, 2e-14),
                    ("h1_interpolant_error", "h1", share, 5e-13),
                    ("condition_number", "condition_number", 0.005, 0)]:
                if row[column]:
                    with self.subTest(row=row, key=key):
                        value = float(row[column])
                        self.assertAlmostEqual(
                            run[key], value, delta=relative * value + absolute)
