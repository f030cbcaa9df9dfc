#include "mesh/formats/vtk_lattice.h"

namespace HctVem
{
  Lattice::Lattice(const VtkGrid::Array &sizes, const MeshFile &file)
  {
    if (sizes.size() != 3 ||
        std::count_if(sizes.begin(),
                      sizes.end(),
                      [](const double size) { return size > 1; }) < 2 ||
        !std::all_of(sizes.begin(), sizes.end(), [](const double size) {
          return is_int(size) && size > 0;
        }))
      refuse("the grid has no cells: it needs three sizes, with several points "
             "in two of them or more.");
    double count = 1;
    for (unsigned int d = 0; d < 3; ++d)
      {
        n[d] = to_index(sizes[d]);
        count *= std::max(sizes[d] - 1, 1.);
      }
    file.check_size(count);
  }

  std::size_t
  Lattice::n_cells() const
  {
    std::size_t count = 1;
    for (const std::size_t size : n)
      count *= std::max<std::size_t>(size - 1, 1);
    return count;
  }

  VtkGrid::Array
  Lattice::points(const std::array<VtkGrid::Array, 3> &axes) const
  {
    for (unsigned int d = 0; d < 3; ++d)
      if (axes[d].size() != n[d])
        refuse("the file ends early or is damaged: the grid has ",
               n[d],
               " points in ",
               "xyz"[d],
               ", and ",
               axes[d].size(),
               " coordinates for them.");
    VtkGrid::Array coordinates;
    for (const double z : axes[2])
      for (const double y : axes[1])
        for (const double x : axes[0])
          coordinates.insert(coordinates.end(), {x, y, z});
    return coordinates;
  }

  VtkGrid::Array
  Lattice::points(const VtkGrid::Array &origin,
                  const VtkGrid::Array &spacing,
                  const VtkGrid::Array &first,
                  const VtkGrid::Array &direction) const
  {
    if (origin.size() != 3 || spacing.size() != 3 || direction.size() != 9)
      refuse("the file is damaged: an image's origin and spacing need three "
             "numbers each, and its direction nine.");
    std::array<VtkGrid::Array, 3> axes;
    for (unsigned int d = 0; d < 3; ++d)
      for (std::size_t i = 0; i < n[d]; ++i)
        axes[d].push_back((first[d] + static_cast<double>(i)) * spacing[d]);

    VtkGrid::Array coordinates = points(axes);
    for (std::size_t i = 0; i < coordinates.size(); i += 3)
      {
        const Position point{
          coordinates[i], coordinates[i + 1], coordinates[i + 2]};
        for (std::size_t d = 0; d < 3; ++d)
          coordinates[i + d] =
            origin[d] +
            dot({direction[3 * d], direction[3 * d + 1], direction[3 * d + 2]},
                point);
      }
    return coordinates;
  }

  void
  Lattice::add_cells(VtkGrid &grid) const
  {
    if (grid.points.size() != 3 * n[0] * n[1] * n[2])
      refuse("the file ends early or is damaged: the grid has ",
             grid.points.size() / 3,
             " points, which does not fit its sizes.");

    // Each direction with cells doubles the corners.
    const std::array<std::size_t, 3> steps{{1, n[0], n[0] * n[1]}};
    std::vector<std::size_t>         corners{0};
    for (unsigned int d = 0; d < 3; ++d)
      for (std::size_t c = 0, size = corners.size(); c < size && n[d] > 1; ++c)
        corners.push_back(corners[c] + steps[d]);

    for (std::size_t point = 0; point < steps[2] * n[2]; ++point)
      {
        const auto starts_cell = [&](const unsigned int d) {
          return n[d] == 1 || point / steps[d] % n[d] + 1 < n[d];
        };
        if (!starts_cell(0) || !starts_cell(1) || !starts_cell(2))
          continue;
        for (const std::size_t corner : corners)
          grid.connectivity.push_back(static_cast<double>(point + corner));
        grid.ends.push_back(static_cast<double>(grid.connectivity.size()));
      }
    grid.types.assign(grid.ends.size(), corners.size() == 8 ? 11 : 8);
  }
} // namespace HctVem
