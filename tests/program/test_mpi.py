"""The same results on any number of ranks."""
import xml.etree.ElementTree

from polygons import Polygons
from support import GENERAL, METHODS, ROOT, Mesh, ProgramTest, read_vtu

PROBES = "0.5, 0.5; 0.21, 0.77; 1, 1"


class Ranks(ProgramTest):
    def assert_independent(self, keys, *files, ranks=(2, 3), **settings):
        expected = self.solve(*files, **settings)
        for n in ranks:
            with self.subTest(ranks=n):
                runs = self.solve(*files, ranks=n, **settings)
                self.assert_same(runs, expected, 1e-9,
                                 ["dofs", "integral", "energy", "fluxes"])
                self.assert_same(runs, expected, 1e-5, keys)

    def test_mixed_conditions_probes_fluxes_and_estimate(self):
        for solver in ["iterative", "direct"]:
            self.assert_independent(
                ["probes", "h1_error", "l2_error", "estimate"], degree="1, 4",
                mesh=Mesh.square(10), solver=solver, probes=PROBES, **GENERAL)

    def test_multigrid_with_several_levels(self):
        self.assert_independent(
            ["probes"], degree="1, 4", mesh=Mesh.square(80), probes=PROBES,
            source=1, dirichlet="left: y", robin="top: 1; 0")

    def test_other_methods_and_condition_numbers(self):
        self.assert_independent(
            ["probes", "condition_number"], method=", ".join(METHODS),
            degree=3, level=2, condition="true", probes=PROBES, **GENERAL)

    def test_pure_neumann(self):
        self.assert_independent(
            ["probes"], mesh=Mesh.square(8) + Mesh.square(4).moved(
                lambda x, y: (x + 2, y)).renamed("far {}".format),
            dirichlet="far left: 1", source=1, neumann="top: -2*x",
            probes=PROBES, solver="iterative", degree=3)

    def test_ranks_without_cells(self):
        for solver in ["iterative", "direct"]:
            self.assert_independent(
                ["probes", "estimate", "condition_number"], ranks=[3],
                geometry="uniform square", degree="1, 4", cycles=2,
                solver=solver, probes=PROBES, condition="true",
                solution="vtu", **GENERAL)

    def test_multigrid_levels_without_unknowns(self):
        """On one rank beside a short edge, and on all where c outweighs K."""
        self.assert_independent([], ranks=[3], mesh=Polygons(
            [(0, 0), (1, 0), (1, 1), (0, 1), (0, 0.01), (2, 0), (2, 1)],
            [[0, 1, 2, 3, 4], [1, 5, 6, 2]]), solver="iterative", source=1)
        self.assert_independent([], ranks=[2], mesh=Mesh.square(40)
                                + Mesh.square(40).moved(
            lambda x, y: (x + 2, y)), reaction=1e6, source=1)

    def test_adaptivity(self):
        self.assert_independent(["estimate"], ROOT / "prm" / "l_shape.prm",
                                degree=4, cycles=12)

    def test_pieces_cover_the_mesh(self):
        run, = self.solve(ranks=3, level=3, solution="vtu")
        index = xml.etree.ElementTree.parse(self.output / run["solution_file"])
        cells = [cell for piece in index.iter("Piece") for cell in
                 set(read_vtu(self.output / piece.get("Source"))["cell"])]
        self.assertEqual(sorted(cells), list(range(run["cells"])))

    def test_an_error_on_one_rank_ends_all(self):
        for corner in ["x + y", "2 - x - y"]:
            self.assert_refused("Source is not finite", ranks=3, level=3,
                                source=f"sqrt({corner} - 0.1)")
            self.assert_refused("Source is not finite", ranks=3, level=3,
                                source=f"sqrt({corner} - 0.006)", degree=5)
        self.assert_refused("missing.msh", ranks=2, mesh="missing.msh")
