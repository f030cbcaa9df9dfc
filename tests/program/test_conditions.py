"""Conditions inside the domain, at points and between periodic sides."""
import math

from polygons import SIDES, Polygons
from support import DATA, ROOT, Mesh, ProgramTest, rate, select, slope


def marked_square(n):
    """With the curve middle at x = 1/2, and points at a corner and inside."""
    mesh = Mesh.square(n)
    column = range(n // 2, len(mesh.points), n + 1)
    mesh.elements += [(edge, "middle") for edge in zip(column, column[1:])]
    mesh.elements += [((0,), "corner"), ((n + 2,), "spot")]
    return mesh


class InnerCurves(ProgramTest):
    def test_all_three_conditions(self):
        # u rises to 1 at the middle, and 4 enters there.
        for condition in [dict(dirichlet="middle: 1 | left, right: 0"),
                          dict(neumann="middle: 4"),
                          dict(robin="middle: 3; 7")]:
            for run in self.solve(
                    mesh=marked_square(4), method="hct, stabilized", cycles=2,
                    exact="1 - abs(2*x - 1)",
                    **{"dirichlet": "left, right: 0", **condition}):
                self.assertLess(max(run["l2_error"], run.get("estimate", 0)),
                                1e-11)
                self.assert_close(run["fluxes"], dict(
                    left=-2, right=-2, middle=4, top=0, bottom=0), 1e-11)

    def test_a_condition_grows_the_group_of_the_exact_name(self):
        names = {"left": "Hot", "right": "hot"}
        run, = self.solve(
            mesh=Mesh.square(2).renamed(lambda g: names.get(g, g)),
            boundaries="hot: y > 0.99", dirichlet="Hot: 0", neumann="hot: 1")
        self.assert_close(run["fluxes"]["Hot"], -2, 1e-11)

    def test_all_means_the_boundary(self):
        for settings in [dict(), dict(dirichlet="all: 0")]:
            self.assert_same(
                self.solve(mesh=marked_square(2), source=1, **settings),
                self.solve(mesh=Mesh.square(2), source=1), 1e-13,
                ["energy", "fluxes"])

    def test_refusals(self):
        mesh = marked_square(4)
        mesh.elements.append(((0, 24), "loose"))
        self.assert_refused("no outward", mesh=mesh, neumann="middle: nx")
        self.assert_refused("not whole edges", mesh=mesh, dirichlet="loose: 1")


class Points(ProgramTest):
    def test_a_source_is_shared_by_distance(self):
        # Testing with 1 - x gives the flux, wherever the point is.
        for mesh in [dict(level=2), dict(geometry="Voronoi")]:
            for x, y in [(0.37, 0.41), (0.5, 0.5), (0.25, 1), (0, 0.3)]:
                for run in self.solve(
                        points=f"({x}, {y}): 2", dirichlet="left, right: 0",
                        method="hct, stabilized", degree="1, 5", **mesh):
                    self.assertEqual(run["source_integral"], 2)
                    self.assert_close(
                        [run["fluxes"]["left"], run["fluxes"]["right"]],
                        [2 * x - 2, -2 * x], 1e-10)

    def test_adaptive_runs_stay_useful(self):
        green = "-log((x - 0.37)^2 + (y - 0.41)^2)/(4*pi)"
        runs = self.solve(points="(0.37, 0.41): 1", exact=green, degree=3,
                          strategy="adaptive", cycles=200, unknowns=2e4,
                          probes="0.7, 0.6")
        late = [run for run in runs if run["dofs"] > 3000]
        self.assertEqual(runs[-1]["stop"], "size limit")
        self.assertAlmostEqual(slope(late, "estimate"), 1.5, delta=0.2)
        self.assertGreater(slope(late, "l2_error"), 1.7)
        self.assert_close(runs[-1]["probes"],
                          [-math.log(0.145) / (4 * math.pi)], 1e-5)

    def test_a_point_fixes_the_level(self):
        settings = dict(mesh=marked_square(4), exact="x + 3")
        for condition in [dict(dirichlet="corner: 3"),
                          dict(robin="corner: 2; 6")]:
            run, = self.solve(neumann="nx", **settings, **condition)
            self.assertLess(run["l2_error"], 1e-11)
            self.assertEqual(self.notes(), {})

    def test_flow_through_a_fixed_point(self):
        run, = self.solve(mesh=marked_square(4), source=1, dirichlet="spot: 0")
        self.assert_close(run["fluxes"]["spot"], -1, 1e-11)
        self.assertIn("depends on the mesh", self.notes()["fixed point"])

    def test_refusals(self):
        mesh = marked_square(4)
        mesh.points.append((0.123, 0.456))
        mesh.elements.append(((25,), "loose"))
        for words, settings in [
                ("not a vertex", dict(dirichlet="loose: 1")),
                ("gives it 0", dict(dirichlet="all: 0 | corner: 1")),
                ("outside", dict(points="(2, 0): 1")),
                ("decimal comma", dict(points="(0,5, 0,5): 1")),
                ("no Physical Point well", dict(points="well: 1")),
                ("imbalance is 1", dict(points="loose: 1", neumann="0"))]:
            self.assert_refused(words, mesh=mesh, **settings)


class Periodic(ProgramTest):
    U = "sin(2*pi*x + 1)*cos(2*pi*y + 2)"
    TORUS = dict(periodic="left, right | bottom, top", exact=U,
                 source=f"8*pi^2*{U}")

    def test_orders_on_a_torus(self):
        for mesh in [dict(level=3), dict(geometry="Voronoi", level=3),
                     dict(mesh=Polygons.chevrons(3), boundaries=SIDES,
                          level=2)]:
            runs = self.solve(degree="1, 4", cycles=2, **mesh, **self.TORUS)
            for k in [1, 4]:
                self.assertAlmostEqual(
                    rate(select(runs, degree=k), "h1_error"), k, delta=0.3)
            self.assertAlmostEqual(runs[-1]["fluxes"]["left"],
                                   -runs[-1]["fluxes"]["right"], delta=1e-12)

    def test_a_cell_that_spans_the_period(self):
        mesh = Polygons([(0, 0), (1, 0), (1, 1), (0, 1)], [range(4)])
        for solver in ["direct", "iterative"]:
            run, = self.solve(
                mesh=mesh, boundaries=SIDES, periodic="left, right", degree=3,
                dirichlet="bottom: 0", source=2, exact="y*(2 - y)",
                solver=solver)
            self.assertEqual(run["dofs"], 11)
            self.assertLess(run["h1_error"], 1e-11)

    def test_the_flux_through_the_period(self):
        run, = self.solve(periodic="left, right", diffusion="2; 1; 2",
                          dirichlet="all: y")
        self.assert_close(run["fluxes"], dict(left=-1, right=1, bottom=-2,
                                              top=2), 1e-12)

    def test_adaptive_refinement_at_one_side(self):
        u = "exp(10*(cos(2*pi*(x - 0.1)) + cos(2*pi*y) - 2))"
        source = (f"{u}*(1 + 40*pi^2*(cos(2*pi*(x - 0.1)) + cos(2*pi*y)"
                  " - 10*sin(2*pi*(x - 0.1))^2 - 10*sin(2*pi*y)^2))")
        for geometry in ["irregular square", "Voronoi"]:
            runs = self.solve(
                geometry=geometry, strategy="adaptive", cycles=99, degree=3,
                unknowns=2e4, reaction=1,
                **dict(self.TORUS, exact=u, source=source))
            self.assertAlmostEqual(slope(runs[-6:], "h1_error"), 1.5,
                                   delta=0.3)

    def test_refusals(self):
        for words, settings in [
                ("no shift or rotation.*point", dict(
                    periodic="left, part", boundaries="part: y > x + 0.7")),
                ("not a pair", dict(periodic="left")),
                ("face each other", dict(periodic="left, left")),
                ("two pairs", dict(periodic="left, right | right, left")),
                ("two conditions", dict(periodic="left, right",
                                        dirichlet="left: 0"))]:
            self.assert_refused(words, **settings)


class CellArrays(ProgramTest):
    def text(self, *names):
        mesh = Mesh.square(4)
        values = [f"{i} {1 if group == 'west' else 4}"
                  for i, (nodes, group) in enumerate(mesh.elements, 1)
                  if len(nodes) == 3]
        return mesh.text() + "".join("\n".join([
            "$ElementData", "1", f'"{name}"', "1", "0.0", "3", "0", "1",
            str(len(values)), *values, "$EndElementData\n"]) for name in names)

    def test_they_equal_values_by_region(self):
        mesh = self.write("data.msh", self.text("k", "x", "a", "sin"))
        settings = dict(strategy="adaptive", cycles=4, constants="a = 2")
        by_array = dict(diffusion="k", reaction="a*k", source="k*sin(x)")
        runs = self.solve(mesh=mesh, **by_array, **settings)
        keys = ["dofs", "energy", "integral"]
        self.assert_same(
            self.solve(mesh=self.write("saved.msh", (
                self.output / runs[-1]["mesh_file"]).read_text()),
                constants="a = 2", **by_array), runs[-1:], 1e-11, keys)
        self.assert_same(runs, self.solve(
            mesh=mesh, diffusion="west: 1 | east: 4",
            reaction="west: 2 | east: 8",
            source="west: sin(x) | east: 4*sin(x)", **settings), 1e-11, keys)

    def test_a_missing_value_is_refused(self):
        text = self.text("k").replace("\n32\n", "\n31\n")
        for diffusion in ["k", "k == 1 ? 50 : 1", "max(1, k) + x"]:
            self.assert_refused("Diffusion .* k lacks some .* not finite",
                                diffusion=diffusion,
                                mesh=self.write("data.msh", text))


class Together(ProgramTest):
    MESH = ROOT / "prm" / "meshes" / "fibre.msh"
    PLAIN = dict(mesh=MESH, level=3, degree=3, solver="iterative", source="x",
                 diffusion="fibre: 3 | matrix: 1", probes="0.5, 0.79")

    def test_balance_ranks_and_steps(self):
        plain, = self.solve(dirichlet="left: 0", **self.PLAIN)
        features = [
            dict(curves="interface: (x - 0.5)^2 + (y - 0.5)^2 - 0.09"),
            dict(robin="interface: 2; y"),
            dict(points="(0.21, 0.5): 2 | (0.5, 0.799): -1"),
            dict(periodic="bottom, top")]
        features.append({key: value for feature in features
                         for key, value in feature.items()})
        features.append(dict(dirichlet="left: 0 | interface: y"))
        for feature in features:
            settings = {"dirichlet": "left: 0", **self.PLAIN, **feature}
            with self.subTest(feature):
                expected = self.solve(**settings)
                self.assert_close(sum(expected[0]["fluxes"].values()),
                                  -expected[0]["source_integral"], 1e-10)
                for ranks in [2, 3]:
                    runs = self.solve(ranks=ranks, **settings)
                    self.assert_same(runs, expected, 1e-9)
                    self.assert_same(runs, expected, 1e-6, ["estimate"])
                    for run in runs + expected:
                        self.assertLessEqual(run["iterations"],
                                             plain["iterations"] + 10)

    def test_points_and_arrays_on_several_ranks(self):
        for arguments, settings in [
                ([DATA / "field" / "model_cell_data.prm"], dict(level=2)),
                ([], dict(mesh=marked_square(8), source=1, robin="spot: 1; 2",
                          dirichlet="corner: 1", probes="0.5, 0.5")),
                ([], dict(Periodic.TORUS, geometry="Voronoi", level=3,
                          probes="0, 0.5"))]:
            expected = self.solve(*arguments, **settings)
            for ranks in [2, 3]:
                self.assert_same(
                    self.solve(*arguments, ranks=ranks, solver="iterative",
                               **settings), expected, 1e-8,
                    ["dofs", "probes", "energy", "fluxes"])
