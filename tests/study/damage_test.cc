// Cut-off and corrupted files, under the address and undefined-behaviour
// sanitizers. Anything but a refusal fails the test.

#include <gtest/gtest.h>

#include <fstream>
#include <random>

#include "base/error.h"
#include "base/text.h"
#include "fuzz/mesh_target.h"
#include "study/parameters.h"
#include "study/settings.h"

namespace HctVem
{
  std::string
  sample(const std::string &name)
  {
    return read_file(HCT_VEM_TEST_DATA "/" + name, 1U << 20U);
  }

  std::string
  corrupted(std::string bytes, std::mt19937 &random)
  {
    const std::array<const char *, 16> words{{"-1",
                                              "0",
                                              "99999999999",
                                              "2000000000",
                                              "1e999",
                                              "nan",
                                              "\n",
                                              " ",
                                              "\\",
                                              "\"",
                                              "(",
                                              "|",
                                              ";",
                                              ",",
                                              ":",
                                              "$End"}};
    for (unsigned int n = 1 + random() % 3; n > 0; --n)
      {
        const std::size_t at = random() % bytes.size();
        switch (random() % 4)
          {
          case 0:
            bytes[at] = static_cast<char>(random());
            break;
          case 1:
            bytes.replace(at, random() % 2, words[random() % words.size()]);
            break;
          case 2:
            bytes.erase(at, random() % 20);
            break;
          default:
            bytes.insert(at,
                         bytes.substr(random() % bytes.size(), random() % 40));
          }
      }
    return bytes;
  }

  /// Whether @p read accepts its input.
  bool
  accepts(const std::function<void()> &read)
  {
    try
      {
        read();
        return true;
      }
    catch (const Error &error)
      {
        EXPECT_TRUE(error.bad_input) << error.what();
        return false;
      }
  }

  using DamagedMesh = testing::TestWithParam<const char *>;

  INSTANTIATE_TEST_SUITE_P(Formats,
                           DamagedMesh,
                           testing::Values("inputs/plate.msh",
                                           "inputs/v41.msh",
                                           "inputs/v22_binary.msh",
                                           "inputs/v41_binary.msh",
                                           "formats/plate.mesh",
                                           "formats/plate.vtk",
                                           "formats/plate_binary.vtk",
                                           "formats/plate_freefem.msh",
                                           "formats/plate.triangle",
                                           "formats/plate.off",
                                           "formats/plate.typ2",
                                           "formats/plate.obj",
                                           "formats/plate_cells.mat",
                                           "formats/plate_packed.mat",
                                           "formats/plate_text.vtu",
                                           "formats/plate_zlib.vtu",
                                           "formats/plate_raw.vtu",
                                           "formats/plate_arrays.vtk",
                                           "formats/solid_v22.msh",
                                           "formats/solid_v41_binary.msh",
                                           "formats/solid.vtk",
                                           "formats/solid.vtu",
                                           "formats/solid_9_4.vtu",
                                           "formats/ball.unv",
                                           "formats/cube.foam",
                                           "formats/cube_binary.foam",
                                           "formats/cube.tetgen",
                                           "formats/parts.inp",
                                           "formats/slabs.pvtu",
                                           "formats/slabs.vti",
                                           "formats/slabs.vtr",
                                           "formats/slabs.vts",
                                           "formats/slabs_lymph.mat"));

  TEST_P(DamagedMesh, IsRefusedWhenCutOff)
  {
    const std::string bytes = sample(GetParam());
    const std::size_t n     = load_sample(bytes).cells.size();
    ASSERT_GE(n, 14);
    if (const auto extension = std::filesystem::path(GetParam()).extension();
        extension == ".obj" || extension == ".inp")
      return; // they have no counts
    std::mt19937 random(1);
    for (unsigned int trial = 0; trial < 150; ++trial)
      {
        // Only data after the mesh may be lost unnoticed.
        const std::size_t length = random() % bytes.size();
        accepts([&] {
          EXPECT_EQ(load_sample(bytes.substr(0, length)).cells.size(), n)
            << length;
        });
      }
  }

  TEST_P(DamagedMesh, IsRefusedOrValidWhenCorrupted)
  {
    const std::string bytes = sample(GetParam());
    std::mt19937      random(2);
    unsigned int      n_refused = 0;
    for (unsigned int trial = 0; trial < 150; ++trial)
      if (!accepts([&] {
            const Mesh mesh = load_sample(corrupted(bytes, random));
            for (std::size_t c = 0; c < mesh.cells.size(); ++c)
              EXPECT_GT(mesh.measure(c), 0);
          }))
        ++n_refused;
    EXPECT_GT(n_refused, 30);
  }

  TEST(DamagedParameters, AreRefusedOrRead)
  {
    // The methods are not linked.
    for (const char *name : {"hct", "harmonic", "stabilized"})
      register_method({name});

    const Mesh        mesh = load_sample(sample("inputs/plate.msh"));
    const std::string file = testing::TempDir() + "hct-vem-damaged-" +
                             std::to_string(getpid()) + ".prm";
    const auto read = [&](const std::string &bytes) {
      std::ofstream(file, std::ios::binary) << bytes;
      Parameters                     parameters;
      const Keys                     keys  = parameters.keys();
      const std::vector<std::string> paths = keys.paths();
      for (const Setting &setting : read_settings(file, paths))
        keys[std::find(paths.begin(), paths.end(), setting.key) - paths.begin()]
          .read(setting.value);
      parse_problem(parameters.problem, mesh);
    };

    std::mt19937 random(3);
    for (const char *name :
         {"inputs/plate.prm", "inputs/utf16.prm", "inputs/crlf_continued.prm"})
      {
        const std::string bytes = sample(name);
        ASSERT_TRUE(accepts([&] { read(bytes); }));
        for (std::size_t length = 0; length < bytes.size(); ++length)
          accepts([&] { read(bytes.substr(0, length)); });
        for (unsigned int trial = 0; trial < 1000; ++trial)
          accepts([&] { read(corrupted(bytes, random)); });
      }
    std::filesystem::remove(file);
  }
} // namespace HctVem
