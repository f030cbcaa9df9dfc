"""Options, exit statuses and the parameter reference."""
import os
import socket
from unittest import mock

from support import PLATE, ROOT, ProgramTest


class CommandLine(ProgramTest):
    def test_help_and_version(self):
        for option, words in [("--help", "--output DIR"),
                              ("--version", r"^hct-vem \d+\.\d+\.\d+\n$")]:
            process = self.launch(option)
            self.assertEqual(process.returncode, 0)
            self.assertRegex(process.stdout, words)

    def test_runs_at_the_same_time_share_no_session_folder(self):
        # A file stands where Open MPI would put that folder.
        host = socket.gethostname().split(".")[0]
        self.write(f"ompi.{host}.{os.geteuid()}", "")
        with mock.patch.dict(os.environ, TMPDIR=str(self.folder)):
            self.assertEqual(self.solve(PLATE)[0]["cells"], 18)

    def test_the_parameter_reference_is_current_and_runs(self):
        printed = self.launch("--print-parameters").stdout
        page = (ROOT / "doc" / "parameters.md").read_text()
        self.assertEqual(page.split("```prm\n")[1].split("```")[0], printed,
                         "Build the target parameter-reference.")
        run, = self.solve(self.write("defaults.prm", printed))
        self.assertEqual((run["cells"], run["degree"]), (8, 2))

    def test_bad_use(self):
        for words, arguments in [
                ("missing.prm.*No such file", ["missing.prm"]),
                ("not a regular file", ["."]),
                ("unrecognised", ["--outpt", "x"]),
                ("name a parameter file", ["--output", "x"]),
                ("Section/Key=value", [PLATE, "--set", "Degree"]),
                ("Discretization/Degree", [PLATE, "--set", "Degree=2"])]:
            with self.subTest(words):
                self.assert_refused(words, *arguments)
        for degree in [0, 11, 2.5]:
            self.assert_refused("Degree.*1 to 10", degree=degree)

    def test_several_files(self):
        first, bad = self.write("first.prm", ""), PLATE.with_stem("not_finite")
        self.assert_refused("not finite", first, bad)
        self.assert_refused("both write", first, first)
        self.assertFalse(self.output.exists())

        self.assertEqual(self.launch(first, PLATE).returncode, 0)
        self.assertEqual(self.results("first")["runs"][0]["cells"], 8)
        self.assertEqual(self.results("plate")["runs"][0]["cells"], 18)
