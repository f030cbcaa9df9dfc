"""The installed tree after a move, its examples, and the Debian package."""
import math
import os
import re
import shutil
import subprocess

from support import BUILD, DATA, ROOT, ProgramTest

CMAKE = os.environ.get("HCT_VEM_CMAKE", "cmake")
BUILD_TYPE = os.environ.get("HCT_VEM_BUILD_TYPE", "Release")


def rows_of(lines):
    return [[float(word) for word in line.split()] for line in lines]


def last_numbers(output):
    return [float(word) for word in output.splitlines()[-1].split()]


class Package(ProgramTest):
    def call(self, *command, status=0):
        process = subprocess.run(command, cwd=self.folder, text=True,
                                 stdout=subprocess.PIPE,
                                 stderr=subprocess.STDOUT)
        self.assertEqual(process.returncode, status, process.stdout)
        return process.stdout

    def build(self, source, folder, prefix):
        self.call(CMAKE, "-S", source, "-B", folder,
                  f"-DCMAKE_PREFIX_PATH={prefix}",
                  f"-DCMAKE_BUILD_TYPE={BUILD_TYPE}",
                  "-DCMAKE_CXX_FLAGS_RELEASE=-O0",
                  "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror")
        self.call(CMAKE, "--build", folder, "--parallel", "2")

    def assert_solves(self, prefix):
        output = self.call(prefix / "bin" / "hct-vem",
                           prefix / "share" / "hct-vem" / "prm" / "heat.prm")
        self.assertRegex(output, r"flux, inside +10\.29159")

    def test_moved_installation_and_examples(self):
        self.call(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        self.assert_solves(prefix)

        examples = prefix / "share" / "hct-vem" / "doc" / "examples"
        other = "Release" if BUILD_TYPE == "Debug" else "Debug"
        message = self.call(CMAKE, "-S", examples, "-B", "other",
                            f"-DCMAKE_PREFIX_PATH={prefix}",
                            f"-DCMAKE_BUILD_TYPE={other}", status=1)
        self.assertIn("cannot be mixed", " ".join(message.split()))

        self.build(examples, "b", prefix)
        self.assertIn("mean 0.140577\n", self.call("b/poisson"))

        orders = last_numbers(self.call("b/stokes"))[2::2]
        for order, optimal in zip(orders, [4, 3], strict=True):
            self.assertGreater(order, optimal - 0.1)

        orders = last_numbers(self.call("b/polygon_elasticity"))[2::2]
        self.assert_close(orders, [4, 3], 0.05)
        self.assertIn('Name="u_y"',
                      (self.folder / "displacement.vtu").read_text())

        output = self.call("b/fast_solver")
        error, flux = map(float, re.findall(r"(?:error|flux) (\S+)", output))
        self.assertLess(error, 1e-11)
        self.assert_close(flux, 1 / math.log(2), 1e-9)

        self.check_hp(rows_of(self.call("b/hp_l_shape").splitlines()[1:]))
        self.check_heat(rows_of(self.call("b/heat").splitlines()))
        self.check_newton([float(line.split()[1]) for line in
                           self.call("b/minimal_surface").splitlines()])
        self.check_copy_of_step(prefix)
        self.check_released_programs(prefix)

    def check_hp(self, rows):
        """The error is exp(-b N^(1/3)), with the same b early and late."""
        def exponent(first, last):
            return (math.log(first[1] / last[1])
                    / (last[0]**(1 / 3) - first[0]**(1 / 3)))
        early, middle, late = (exponent(rows[first], rows[last]) for
                               first, last in [(4, 12), (12, 18), (18, 24)])
        self.assertGreater(min(early, middle, late), 0.45)
        self.assertGreater(late, 0.9 * early)  # a power of N would halve it
        self.assertLess(rows[-1][1], 1e-5)

    def check_heat(self, rows):
        self.assertLess(max(row[3] for row in rows), 1e-3)
        self.assertLess(rows[-1][2], rows[0][2] / 4)  # coarse again behind

    def check_newton(self, numbers):
        *residuals, error = numbers
        for before, after in zip(residuals, residuals[1:]):
            self.assertLess(after, 3 * before**2 + 1e-13)
        self.assertLess(error, 2e-7)

    def check_copy_of_step(self, prefix):
        shutil.copytree(prefix / "share" / "hct-vem" / "step-hct",
                        self.folder / "mine")
        self.build("mine", "mine/build", prefix)
        with open(self.folder / "mine" / "step.prm", "a") as file:
            file.write("subsection Refinement\nset Cycles = 3\nend\n")
        for program in ["mine/build/step-hct", prefix / "bin" / "step-hct"]:
            self.assertIn("Cycle 2", self.call(program, "mine/step.prm"))

    def check_released_programs(self, prefix):
        self.build(DATA / "released_programs", "old", prefix)
        orders = last_numbers(self.call("old/elasticity"))[2::2]
        self.assert_close(orders, [5, 4], 0.02)

        row = last_numbers(self.call("old/eigenvalues"))
        self.assertTrue(all(0 < error < 1e-3 for error in row[1::2]), row)
        self.assert_close(row[2::2], [6] * 4, 0.03)

        old, new = (self.call(program, "mine/step.prm").split("\n\n")[:2]
                    for program in ["old/step-hct", "mine/build/step-hct"])
        self.assertIn("H1", old[1])
        self.assertEqual(old, new)

    def test_deal_ii_with_own_flags_and_without_trilinos(self):
        real = re.search("deal.II_DIR:.*=(.*)",
                         (BUILD / "CMakeCache.txt").read_text())[1]
        for name, more in [("Config", (
                "set(DEAL_II_WITH_TRILINOS OFF)\n"
                'string(APPEND DEAL_II_CXX_FLAGS " -march=native -Wshadow")')),
                ("ConfigVersion", "")]:
            self.write(f"deal.II{name}.cmake",
                       f"include({real}/deal.II{name}.cmake)\n{more}\n")
        message = self.call(CMAKE, "-S", ROOT, "-B", "b",
                            f"-Ddeal.II_DIR={self.folder}",
                            "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON")
        self.assertRegex(" ".join(message.split()),
                         "Only hct_vem::element .* deal.II with TRILINOS")
        commands = (self.folder / "b" / "compile_commands.json").read_text()
        self.assertIn("-march=native", commands)
        self.assertNotIn("-Wshadow", commands)
        self.assertNotIn("main.cc.o", commands)

    def test_debian_package(self):
        if not shutil.which("dpkg-shlibdeps"):
            self.skipTest("needs dpkg-dev")
        self.call(os.path.join(os.path.dirname(CMAKE), "cpack"),
                  "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        package, = self.folder.glob("hct-vem_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for name in ["libdeal.ii-dev", "libhwy1", "liblz4"]:
            self.assertIn(name, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        self.assert_solves(self.folder / "root" / "usr")
