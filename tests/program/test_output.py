"""The result files, and that no failure loses any."""
import base64
import collections
import contextlib
import csv
import html.parser
import math
import os
import pty
import re
import resource
import signal
import subprocess
import zlib

from support import PLATE, ROOT, SINES, Mesh, ProgramTest, read_vtu


class Page(html.parser.HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(path.read_text())

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes
                       if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


class Output(ProgramTest):
    def rows(self):
        with open(self.output / "convergence.csv", newline="") as file:
            return list(csv.DictReader(file))

    def test_vtu_shows_the_solution_on_the_parts(self):
        run, = self.solve(PLATE, solution="vtu")
        data = read_vtu(self.output / run["solution_file"])
        xs, ys = data["position"][0::3], data["position"][1::3]
        self.assert_close(data["u"], [
            x**3 - 2 * x * y**2 + y + 1 for x, y in zip(xs, ys)], 1e-13)
        self.assert_close(data["gradient"][1::3], [
            1 - 4 * x * y for x, y in zip(xs, ys)], 1e-11)
        self.assertLess(max(map(abs, data["error"] + data["estimate"])), 1e-11)
        self.assertEqual(data["region"], [10] * (18 * 3 * 9))

        corners = iter(data["connectivity"])
        areas = [((xs[b] - xs[a]) * (ys[c] - ys[a])
                  - (xs[c] - xs[a]) * (ys[b] - ys[a])) / 2
                 for a, b, c in zip(corners, corners, corners)]
        self.assertGreater(min(areas), 0)
        self.assert_close(sum(areas), 1, 1e-13)

    def test_vtu_shares_points_within_a_material(self):
        def points(**settings):
            run, = self.solve(solution="vtu", **settings)
            data = read_vtu(self.output / run["solution_file"])
            places = [(round(x, 9), round(y, 9)) for x, y in
                      zip(data["position"][0::3], data["position"][1::3])]
            return data, len(places) - len(set(places))

        for settings in [dict(degree=1), dict(degree=4, geometry="Voronoi")]:
            self.assertEqual(points(**settings)[1], 0)
        self.assertGreater(points(method="stabilized")[1], 0)

        data, _ = points(mesh=Mesh.square(4), diffusion="west: 1 | east: 3",
                         dirichlet="left: 0 | right: 2")
        self.assertEqual({round(g, 9) for g in data["gradient"][::3]}, {1, 3})

    def test_vtu_of_a_large_mesh_keeps_triangles_whole(self):
        run, = self.solve(level=6, degree=10, exact="x^3 - 3*x*y^2",
                          tolerance=1e-9, solution="vtu")
        data = read_vtu(self.output / run["solution_file"])
        self.assertEqual(len(data["cell"]), 100 * run["cells"])
        xs, ys = data["position"][0::303], data["position"][1::303]
        self.assert_close(data["u"][::101], [
            x**3 - 3 * x * y**2 for x, y in zip(xs, ys)], 1e-7)
        self.assert_close(data["gradient"][1::303], [
            -6 * x * y for x, y in zip(xs, ys)], 1e-5)

        # A run of this size also tells a log file how it goes.
        self.assertRegex(self.process.stdout, r"assemble\n(.*\n)*"
                         r" +solve: CG step \d+, residual .* of 1e-09\n")
        self.assertNotIn("\r", self.process.stdout)

    def test_a_terminal_shows_progress_on_one_line(self):
        ours, theirs = pty.openpty()
        with subprocess.Popen(self.command(solver="iterative", source=1),
                              cwd=self.folder, stdout=theirs,
                              env=dict(os.environ, TERM="xterm")):
            os.close(theirs)
            shown = b""
            with contextlib.suppress(OSError):  # once the program has ended
                while more := os.read(ours, 4096):
                    shown += more
        os.close(ours)
        self.assertIn(b"solve: CG step 1,", shown)
        kept = [line.split(b"\x1b[K")[-1] for line in shown.split(b"\n")]
        self.assertNotIn(b"CG step", b"".join(kept))
        self.assertIn(b"Convergence\r", kept)

    def test_csv_agrees_with_json(self):
        runs = self.solve(cycles=3, level=2, probes="0.5, 0.5", **SINES)
        rows = self.rows()
        for run, row in zip(runs, rows, strict=True):
            self.assertEqual(float(row["l2_error"]), run["l2_error"])
            self.assertEqual(float(row["probe_1"]), run["probes"][0])
        self.assertEqual(rows[0]["h1_rate"], "")
        self.assert_close(float(rows[2]["h1_rate"]), 2, 0.02)

    def test_saved_parameters_repeat_the_run(self):
        mesh = self.write("a #1.msh", Mesh.square(2).text())
        expected = self.solve(mesh=mesh.name, source="x", probes="0.2, 0.2")
        saved = self.output / "parameters.prm"
        self.assert_same(self.solve(saved), expected, 0)
        saved.write_text("# mine\n")
        self.assert_refused("would replace this file", saved)

    def test_names_stay_text(self):
        name = "=1+1, <script>alert('&lt;')</script>"
        mesh = Mesh.square(2).renamed(lambda g: name if g == "top" else g)
        run, = self.solve(self.write("<b>.prm", ""), mesh=mesh,
                          dirichlet=f'"{name}": 1 | bottom: 0')
        self.assert_close(run["fluxes"][name], 1, 1e-12)
        self.assert_close(float(self.rows()[0]["flux_" + name]), 1, 1e-12)
        page = Page(self.output / "report.html")
        self.assertFalse(page.tags & {"script", "b"})
        self.assertEqual(page.text.count(name), 2)

    def test_the_report_is_small_and_self_contained(self):
        self.solve(level=6, cycles=3, degree=1, source="sin(9e3*x*y)",
                   diffusion=1e-9, reaction=1, exact="0")
        report = self.output / "report.html"
        self.assertLess(report.stat().st_size, 2e6)
        page = Page(report)
        self.assertLessEqual({"svg", "img", "table"}, page.tags)
        for link in page.links:
            self.assertRegex(link, "^(data:image/png|#)")

    def picture(self):
        """The solution's ticks, its caption, and each palette entry's share of
        the pixels in the mesh."""
        figure = (self.output / "report.html").read_text().split(
            "alt='The solution'")[1].split("</figure>")[0]
        png = base64.b64decode(re.search("base64,([^']*)", figure)[1])
        width, packed, at = int.from_bytes(png[16:20], "big"), b"", 8
        while at < len(png):
            size = int.from_bytes(png[at:at + 4], "big")
            if png[at + 4:at + 8] == b"IDAT":
                packed += png[at + 8:at + 8 + size]
            at += size + 12
        pixels = bytearray(zlib.decompress(packed))
        self.assertEqual(set(pixels[::width + 1]), {0})  # no row is filtered
        del pixels[::width + 1]
        counts = collections.Counter(pixels.replace(b"\xff", b""))
        return (re.findall("%'>([^<]*)", figure), figure.split("caption>")[1],
                [counts[i] / counts.total() for i in range(255)])

    def test_a_peak_does_not_take_the_whole_scale(self):
        self.solve(ROOT / "prm" / "well.prm", ranks=2)
        ticks, caption, (*colours, below, above, lines) = self.picture()
        self.assertEqual(ticks, ["18", "18.5", "19", "19.5", "20"])
        self.assertIn("every 0.25. Values below 18 are cut off", caption)
        self.assertLess(max(sum(colours[i:i + 25]) for i in range(228)), 0.5)

        # The well's image gives 20 - 0.796 ln(420 m / r) near it.
        self.assert_close(below, (420 / 500)**2 * math.exp(-4 / 0.796), 0.1)
        self.assertEqual(above, 0)
        self.assertTrue(0.005 < lines < 0.03)

        text = Page(self.output / "report.html").text
        self.assertLess(text.index("Values on the last mesh"),
                        text.index("Convergence"))

    def test_other_solutions_keep_their_whole_range(self):
        for settings, first, last in [
                (dict(SINES, degree=5), "0", "1"),
                (dict(dirichlet="1e6 + x/1e2"), "1000000", "1000000.01"),
                (dict(dirichlet="-3e-20*x*y"), "-3e-20", "0"),
                (dict(geometry="uniform square", level=9, degree=1,
                      diffusion="x < 1/256 ? 1e-6 : 1",
                      dirichlet="left: 0 | right: 1"), "0", "1")]:
            self.solve(**settings)
            ticks, caption, _ = self.picture()
            self.assertEqual((ticks[0], ticks[-1]), (first, last))
            self.assertNotIn("cut off", caption)
        for level in [0, 300]:
            self.solve(dirichlet=level, level=3)
            self.assertGreater(sum(self.picture()[2][125:127]), 0.9999)

    def test_an_unwritable_folder_is_reported_first(self):
        self.write("file", "")
        process = self.launch(PLATE, "--output", "file/below")
        self.assertEqual((process.returncode, process.stdout), (2, ""))
        self.assertIn("output folder", process.stderr)

    def test_a_full_disk_is_an_error(self):
        def limit():
            resource.setrlimit(resource.RLIMIT_FSIZE, (300000, 300000))

        self.assert_stops(1, "cannot write .*vtu", cycles=6, source=1,
                          before=limit)
        self.assertFalse(self.results()["complete"])
        self.assertGreater(len(self.results()["runs"]), 2)
        self.assertEqual(list(self.output.glob(".*")), [])

    def test_an_interrupted_sweep_keeps_its_rows(self):
        self.solve(degree=1)
        earlier = self.snapshot()
        for _ in range(3):
            with subprocess.Popen(self.command(cycles=9, degree=4, source=1),
                                  cwd=self.folder, text=True,
                                  stdout=subprocess.PIPE) as process:
                next(line for line in process.stdout if "level 4" in line)
                process.send_signal(signal.SIGKILL)
        self.assertFalse(self.results()["complete"])
        self.assertGreaterEqual(len(self.results()["runs"]), 3)
        self.assertEqual(self.rows()[0]["complete"], "false")
        self.assertIn("incomplete", Page(self.output / "report.html").text)
        kept = self.output / "replaced-results" / "results.json"
        self.assertEqual(kept.read_bytes(), earlier["results.json"])

        interrupted = self.results()
        self.assert_refused("not finite", cycles=5, dirichlet="1/(x - 1/32)")
        self.assertEqual(self.results(), interrupted)
        self.assertEqual(kept.read_bytes(), earlier["results.json"])
        self.solve()
        self.assertFalse(kept.exists())

    def test_a_late_refusal_loses_nothing(self):
        late = dict(cycles=5, dirichlet="1/(x - 1/32)")
        self.assert_refused("not finite", **late)
        self.assertEqual(len(self.results()["runs"]), 3)
        self.assertIn("not finite", self.results()["error"])

        self.solve(solution="vtu")
        earlier = self.snapshot()
        self.assert_refused("not finite", **late)
        self.assertEqual(self.snapshot(), earlier)
        self.assertEqual(len(self.results("refused-run")["runs"]), 3)
