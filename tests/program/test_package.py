"""The installed tree after a move, its examples, and the Debian package."""
import math
import os
import re
import shutil
import subprocess

from support import BUILD, ProgramTest

CMAKE = os.environ.get("HCT_VEM_CMAKE", "cmake")
BUILD_TYPE = os.environ.get("HCT_VEM_BUILD_TYPE", "Release")


def last_numbers(output):
    return [float(word) for word in output.splitlines()[-1].split()]


class Package(ProgramTest):
    def call(self, *command, status=0):
        process = subprocess.run(command, cwd=self.folder, text=True,
                                 stdout=subprocess.PIPE,
                                 stderr=subprocess.STDOUT)
        self.assertEqual(process.returncode, status, process.stdout)
        return process.stdout

    def assert_solves(self, prefix):
        output = self.call(prefix / "bin" / "hct-vem",
                           prefix / "share" / "hct-vem" / "prm" / "heat.prm")
        self.assertRegex(output, r"flux, inside +10\.29159")

    def test_moved_installation_and_examples(self):
        self.call(CMAKE, "--install", BUILD, "--prefix", self.folder / "first")
        prefix = (self.folder / "first").rename(self.folder / "moved here")
        self.assert_solves(prefix)

        examples = prefix / "share" / "hct-vem" / "doc" / "examples"
        configure = [CMAKE, "-S", examples, f"-DCMAKE_PREFIX_PATH={prefix}"]
        other = "Release" if BUILD_TYPE == "Debug" else "Debug"
        message = self.call(*configure, "-B", "other",
                            f"-DCMAKE_BUILD_TYPE={other}", status=1)
        self.assertIn("cannot be mixed", " ".join(message.split()))

        self.call(*configure, "-B", "b", f"-DCMAKE_BUILD_TYPE={BUILD_TYPE}",
                  "-DCMAKE_CXX_FLAGS_RELEASE=-O0",
                  "-DCMAKE_CXX_FLAGS=-Wall -Wextra -Werror")
        self.call(CMAKE, "--build", "b", "--parallel", "2")

        self.assertIn("mean 0.140577\n", self.call("b/poisson"))

        orders = last_numbers(self.call("b/elasticity"))[2::2]
        self.assert_close(orders, [5, 4], 0.02)

        row = last_numbers(self.call("b/eigenvalues"))
        self.assertTrue(all(0 < error < 1e-3 for error in row[1::2]), row)
        self.assert_close(row[2::2], [6] * 4, 0.03)

        output = self.call("b/fast_solver")
        error, flux = map(float, re.findall(r"(?:error|flux) (\S+)", output))
        self.assertLess(error, 1e-11)
        self.assert_close(flux, 1 / math.log(2), 1e-9)

    def test_debian_package(self):
        if not shutil.which("dpkg-shlibdeps"):
            self.skipTest("needs dpkg-dev")
        self.call(os.path.join(os.path.dirname(CMAKE), "cpack"),
                  "--config", BUILD / "CPackConfig.cmake", "-B", self.folder)
        package, = self.folder.glob("hct-vem_*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends")
        for name in ["libdeal.ii-dev", "libhwy1", "libgmsh", "libparpack2"]:
            self.assertIn(name, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        self.assert_solves(self.folder / "root" / "usr")
