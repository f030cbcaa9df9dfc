#include "output/vtu.h"

#include <cstdint>
#include <iomanip>

#include "output/encoding.h"
#include "output/patches.h"

namespace HctVem
{
  namespace
  {
    constexpr double triangle_budget = 2e6;

    /// The XML of a piece, and of its description in a .pvtu file.
    class Document
    {
    public:
      void
      open(const std::string &element, const std::string &attributes = "")
      {
        is_described = element != "Cells";
        piece += "<" + element + attributes + ">\n";
        if (is_described)
          description += "<P" + element + attributes + ">\n";
      }

      void
      close(const std::string &element)
      {
        piece += "</" + element + ">\n";
        if (is_described)
          description += "</P" + element + ">\n";
      }

      template <typename Values>
      void
      add(const std::string &name,
          const char        *type,
          const int          n_components,
          const Values      &values)
      {
        const std::string attributes =
          concatenate("type=",
                      std::quoted(type),
                      " Name=",
                      std::quoted(name),
                      n_components > 1 ? " NumberOfComponents=\"3\"" : "");
        piece += "<DataArray " + attributes + " format=\"binary\">\n";
        piece +=
          to_vtk_array(values.data(), values.size() * sizeof *values.data());
        piece += "\n</DataArray>\n";
        if (is_described)
          description += "<PDataArray " + attributes + "/>\n";
      }

      std::string piece;
      std::string description;

    private:
      bool is_described = true;
    };

    std::string
    vtk_file(const std::string &type, const std::string &content)
    {
      return "<?xml version=\"1.0\"?>\n<VTKFile type=\"" + type +
             R"(" version="1.0" byte_order="LittleEndian" header_type="UInt64" compressor="vtkZLibDataCompressor">)" +
             "\n<" + type + ">\n" + content + "</" + type + ">\n</VTKFile>\n";
    }

    /// Interleave the components, with z = 0.
    Batch
    in_space(const VectorBatch &vectors)
    {
      Batch result = Batch::Zero(3 * vectors[0].rows(), n_lanes);
      for (Index d = 0; d < 2; ++d)
        result(Eigen::seqN(d, vectors[d].rows(), 3), Eigen::indexing::all) =
          vectors[d];
      return result;
    }

    /// Where each cell's pieces start among all, and their total.
    std::vector<std::size_t>
    first_pieces(const Solution &solution)
    {
      std::vector<std::size_t> first{0};
      for (std::size_t c = 0; c < solution.mesh.cells.size(); ++c)
        first.push_back(
          first.back() +
          solution.method.split_for(solution.mesh.split(c)).pieces.size());
      return first;
    }

    void
    add_point_data(const std::vector<Solution>    &solutions,
                   const Sampler                  &at,
                   const std::vector<std::size_t> &first,
                   Document                       &document)
    {
      const Solution &solution = solutions[0];
      const auto      add =
        [&](const std::string                              &name,
            const int                                       n_components,
            const std::function<Batch(const CellPoints &)> &field) {
          const Index    n = n_components * at.points.rows();
          Eigen::ArrayXd values(n * first.back());
          solution.mesh.for_each_batch([&](const CellBatch &cells) {
            const Batch all =
              field({cells, solution.method.pieces(cells), at.points});
            for (Index lane = 0; lane < cells.n_filled; ++lane)
              values.segment(n * first[cells.number(lane)], all.rows()) =
                all.col(lane);
          });
          document.add(name, "Float64", n_components, values);
        };
      const CellVectors &coefficients = solution.coefficients;

      document.open("Points");
      add("position", 3, [&](const CellPoints &points) {
        return in_space(points.positions());
      });
      document.close("Points");

      if (solution.eigenvalue)
        {
          document.open("PointData", R"( Scalars="mode_1")");
          for (std::size_t i = 0; i < solutions.size(); ++i)
            add(concatenate("mode_", i + 1), 1, [&](const CellPoints &points) {
              return at.values(solutions[i].coefficients[points.cells]);
            });
          document.close("PointData");
          return;
        }

      document.open("PointData", R"( Scalars="u" Vectors="gradient")");
      add("u", 1, [&](const CellPoints &points) {
        return at.values(coefficients[points.cells]);
      });
      add("gradient", 3, [&](const CellPoints &points) {
        return in_space(
          at.gradients(points.pieces, coefficients[points.cells]));
      });
      if (solution.problem.exact_solution.is_given())
        add("error", 1, [&](const CellPoints &points) -> Batch {
          return at.values(coefficients[points.cells]) -
                 solution.problem.exact_solution.unchecked_values(points);
        });
      document.close("PointData");
    }

    void
    add_cells(const Solution                 &solution,
              const Patches                  &patches,
              const std::vector<std::size_t> &first,
              const std::vector<double>      *indicators,
              Document                       &document)
    {
      const Mesh               &mesh = solution.mesh;
      std::vector<std::int32_t> connectivity, offsets, regions, numbers;
      std::vector<double>       estimates;
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        for (std::size_t piece = first[c]; piece < first[c + 1]; ++piece)
          for (const auto &triangle : patches.triangles)
            {
              for (const unsigned int point : triangle)
                connectivity.push_back(static_cast<std::int32_t>(
                  piece * patches.sampler.points.rows() + point));
              offsets.push_back(static_cast<std::int32_t>(connectivity.size()));
              numbers.push_back(
                static_cast<std::int32_t>(solution.mesh.numbers[c]));
              const auto &groups = mesh.regions.sets[mesh.cells[c].region];
              regions.push_back(
                groups.empty() ? 0 : mesh.regions.groups[groups[0]].number);
              if (indicators != nullptr)
                estimates.push_back(std::sqrt((*indicators)[c]));
            }

      constexpr std::uint8_t vtk_triangle = 5;
      document.open("Cells");
      document.add("connectivity", "Int32", 1, connectivity);
      document.add("offsets", "Int32", 1, offsets);
      document.add("types",
                   "UInt8",
                   1,
                   std::vector<std::uint8_t>(offsets.size(), vtk_triangle));
      document.close("Cells");

      document.open("CellData");
      document.add("region", "Int32", 1, regions);
      document.add("cell", "Int32", 1, numbers);
      if (indicators != nullptr)
        document.add("estimate", "Float64", 1, estimates);
      document.close("CellData");
    }
  } // namespace

  std::string
  write_vtu(const std::vector<Solution> &solutions,
            const std::vector<double>   *indicators,
            const std::string           &stem,
            ResultFolder                &folder)
  {
    const Solution     &solution     = solutions[0];
    const Communicator &communicator = solution.mesh.communicator;
    const Patches       patches(
      solution,
      std::max(solution.method.unknowns.degree(),
               communicator.any(!solution.mesh.curves.empty()) ? 3U : 1U),
      triangle_budget * communicator.size);
    const std::size_t n_cells = solution.mesh.cells.size();

    const std::vector<std::size_t> first = first_pieces(solution);

    Document document;
    document.piece = concatenate("<Piece NumberOfPoints=\"",
                                 first.back() * patches.sampler.points.rows(),
                                 "\" NumberOfCells=\"",
                                 first.back() * patches.triangles.size(),
                                 "\">\n");
    add_point_data(solutions, patches.sampler, first, document);
    add_cells(solution, patches, first, indicators, document);
    document.piece += "</Piece>\n";

    std::string piece = communicator.size == 1 ?
                          stem + ".vtu" :
                          concatenate(stem, '.', communicator.rank, ".vtu");
    communicator.together([&] {
      if (n_cells > 0)
        folder.write(piece, vtk_file("UnstructuredGrid", document.piece));
    });
    if (communicator.size == 1)
      return piece;

    for (const std::string &name :
         communicator.gather(n_cells > 0 ? piece : std::string()))
      if (!name.empty())
        document.description += "<Piece Source=\"" + name + "\"/>\n";
    communicator.on_root([&] {
      folder.write(stem + ".pvtu",
                   vtk_file("PUnstructuredGrid", document.description));
    });
    return stem + ".pvtu";
  }
} // namespace HctVem
