#include "mesh/solid/plane_cut.h"

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

namespace HctVem
{
  namespace
  {
    using Eigen::Vector3d;

    /// A cell in a frame, with its own numbers for its corners.
    struct Polyhedron
    {
      Polyhedron(const SolidEditor     &editor,
                 const unsigned int     cell,
                 const Eigen::Matrix3d &frame,
                 const Position         origin)
        : faces(editor.surface(cell))
      {
        for (Loop &face : faces)
          for (unsigned int &vertex : face)
            {
              const std::size_t corner =
                std::find(vertices.begin(), vertices.end(), vertex) -
                vertices.begin();
              if (corner == vertices.size())
                {
                  const Position p = editor.vertices()[vertex] - origin;
                  vertices.push_back(vertex);
                  corners.emplace_back(frame * Vector3d(p.x, p.y, p.z));
                }
              vertex = corner;
            }

        // The moments of the tetrahedra between the origin and the faces.
        double volume = 0;
        for (const Loop &face : faces)
          {
            Vector3d &area = areas.emplace_back(Vector3d::Zero());
            for (std::size_t i = 2; i < face.size(); ++i)
              {
                Eigen::Matrix3d t;
                t << corners[face[0]], corners[face[i - 1]], corners[face[i]];
                const Vector3d sum = t.rowwise().sum();
                area += (t.col(1) - t.col(0)).cross(t.col(2) - t.col(0)) / 2;
                volume += t.determinant();
                centroid += t.determinant() / 4 * sum;
                covariance += t.determinant() / 20 *
                              (t * t.transpose() + sum * sum.transpose());
              }
          }
        centroid /= volume;
        covariance = covariance / volume - centroid * centroid.transpose();

        // A warp that is harmless in a round cell would fold a thin one. The
        // last two terms allow for rounding.
        const Eigen::Matrix3d back    = frame.inverse(),
                              moments = back * covariance * back.transpose();
        const double squared_aspect =
          moments.trace() * moments.inverse().trace() / 9;
        nearness = 2e-3 / squared_aspect + 1e-10 +
                   1e-14 * norm(origin) * std::sqrt(moments.inverse().trace());
      }

      /// The standard deviation along a unit vector.
      double
      spread(const Vector3d &direction) const
      {
        return std::sqrt(direction.dot(covariance * direction));
      }

      Loops                     faces;
      std::vector<Vector3d>     areas;
      std::vector<unsigned int> vertices;
      std::vector<Vector3d>     corners;

      Vector3d        centroid   = Vector3d::Zero();
      Eigen::Matrix3d covariance = Eigen::Matrix3d::Zero();

      /// In units of the spread, a corner so near to a plane counts as on it.
      double nearness = 0;
    };

    struct CuttingPlane
    {
      /// Of the corners, in units of the spread. The new face is warped by
      /// those that are only nearly on the plane.
      void
      find_heights(const Polyhedron &cell, std::vector<double> &heights) const
      {
        heights.clear();
        for (const Vector3d &corner : cell.corners)
          {
            const double height = (normal.dot(corner) - offset) / spread;
            heights.push_back(std::abs(height) < cell.nearness ? 0 : height);
          }
      }

      Vector3d normal;
      double   offset;
      double   spread;
      double   cost = 0;
    };

    /// The area of the section, over the balance of the two parts. Each new
    /// vertex adds a hundredth, and a short new edge or a corner that is
    /// narrowly missed adds far more. The weights were found by trial.
    double
    cost_of(const CuttingPlane  &plane,
            const Polyhedron    &cell,
            std::vector<double> &heights)
    {
      plane.find_heights(cell, heights);
      double area = 0, penalty = 1;
      for (const Loop &face : cell.faces)
        {
          // Where the face's rim goes up through the plane, and where down.
          std::array<Vector3d, 2> ends;
          unsigned int            n_ends = 0;
          for (std::size_t i = 0, j = face.size() - 1; i < face.size(); j = i++)
            if (const double a = heights[face[j]], b = heights[face[i]];
                (a > 0) != (b > 0))
              {
                const double   t = a / (a - b), shorter = std::min(t, 1 - t);
                const Vector3d edge =
                  cell.corners[face[i]] - cell.corners[face[j]];
                ends[b > 0 ? 0 : 1] = cell.corners[face[j]] + t * edge;
                if (++n_ends % 2 == 0)
                  area += plane.normal.dot(ends[1].cross(ends[0]));
                if (a * b < 0)
                  penalty +=
                    0.01 + 0.002 * plane.spread / (shorter * edge.norm());
              }
        }
      for (std::size_t c = 0; c < heights.size(); ++c)
        if (const double height =
              std::abs(plane.normal.dot(cell.corners[c]) - plane.offset) /
              plane.spread;
            height > 1e-10)
          penalty +=
            heights[c] == 0 ? 0.03 : std::max(0., 0.01 / height - 0.05);

      // The smaller part has about this share of half the volume.
      const double shift =
        std::abs(plane.normal.dot(cell.centroid) - plane.offset) / plane.spread;
      return std::abs(area) * penalty / std::erfc(shift * 0.6);
    }

    /// Those that pass the centroid within @p reach times the spread, with the
    /// best first.
    std::vector<CuttingPlane>
    find_planes(const Polyhedron &cell, const double reach)
    {
      std::vector<CuttingPlane> planes;
      const auto add = [&](Vector3d normal, const Vector3d &point) {
        if (!(normal.norm() > 1e-6 * cell.covariance.trace()))
          return;
        normal.normalize();
        if (std::abs(normal.dot(point - cell.centroid)) <=
            reach * cell.spread(normal))
          planes.push_back({normal, normal.dot(point), cell.spread(normal)});
      };

      std::vector<Vector3d> directions;
      const auto            add_direction = [&](const Vector3d &unit) {
        if (std::any_of(
              directions.begin(), directions.end(), [&](const Vector3d &other) {
                return std::abs(other.dot(unit)) > 1 - 1e-9;
              }))
          return;
        directions.push_back(unit);
        const Vector3d normal = cell.covariance.trace() * unit;
        for (const double shift : {0., -0.3, 0.3})
          add(normal, cell.centroid + shift * reach * cell.spread(unit) * unit);
        for (const Vector3d &corner : cell.corners)
          add(normal, corner);
      };
      for (const Vector3d &area : cell.areas)
        add_direction(area.normalized());
      const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(
        cell.covariance);
      for (Index d = 0; d < 3; ++d)
        add_direction(axes.eigenvectors().col(d));

      // Through an edge, and through the centroid or another edge.
      std::vector<Loop> neighbours(cell.corners.size());
      for (const Loop &face : cell.faces)
        for (std::size_t i = 0, j = face.size() - 1; i < face.size(); j = i++)
          neighbours[face[j]].push_back(face[i]);
      for (unsigned int a = 0; a < neighbours.size(); ++a)
        for (const unsigned int b : neighbours[a])
          {
            const Vector3d &start = cell.corners[a],
                           edge   = cell.corners[b] - start;
            if (a < b)
              add(edge.cross(cell.centroid - start), start);
            for (const unsigned int c : neighbours[a])
              if (b < c)
                add(edge.cross(cell.corners[c] - start), start);
          }

      std::vector<double> heights;
      for (CuttingPlane &plane : planes)
        plane.cost = cost_of(plane, cell, heights);
      std::stable_sort(planes.begin(),
                       planes.end(),
                       [](const CuttingPlane &a, const CuttingPlane &b) {
                         return a.cost < b.cost;
                       });
      return planes;
    }

    /// Where a plane meets a cell's surface.
    class Section
    {
    public:
      Section(const Polyhedron &cell, const CuttingPlane &plane)
      {
        plane.find_heights(cell, heights);
        for (std::size_t f = 0; f < cell.faces.size() && is_valid; ++f)
          add_face(with_crossings(cell.faces[f]),
                   cell.areas[f].dot(plane.normal));

        for (auto edge = upper_edges.begin();
             edge != upper_edges.end() && is_valid;
             ++edge)
          if (upper_edges.count({{(*edge)[1], (*edge)[0]}}) == 0)
            is_valid = successors.emplace((*edge)[0], (*edge)[1]).second;
        if (!is_valid || successors.empty())
          {
            is_valid = false;
            return;
          }
        for (unsigned int c = successors.begin()->first;
             rim.empty() || c != rim[0];
             c = successors.at(c))
          rim.push_back(c);

        // Nothing else may touch the plane, apart from faces that lie in it.
        level.insert(rim.begin(), rim.end());
        is_valid =
          rim.size() == successors.size() && rim.size() > 2 &&
          level.size() ==
            std::size_t(std::count(heights.begin(), heights.end(), 0.)) &&
          *std::min_element(heights.begin(), heights.end()) < 0 &&
          *std::max_element(heights.begin(), heights.end()) > 0;
      }

      /// Whether it is one simple loop, which crosses no face twice.
      bool is_valid = true;

      /// The points on the crossed edges get numbers after the corners.
      std::vector<double>                       heights;
      std::map<SolidEditor::Edge, unsigned int> crossed_edges;
      /// The ends of the cut, for each crossed face.
      std::vector<SolidEditor::Edge> chords;
      Loop                           rim;

    private:
      Loop
      with_crossings(const Loop &face)
      {
        Loop result;
        for (std::size_t i = 0, j = face.size() - 1; i < face.size(); j = i++)
          {
            if (heights[face[j]] * heights[face[i]] < 0)
              {
                const auto [entry, is_new] = crossed_edges.try_emplace(
                  {{std::min(face[i], face[j]), std::max(face[i], face[j])}},
                  heights.size());
                if (is_new)
                  heights.push_back(0);
                result.push_back(entry->second);
              }
            result.push_back(face[i]);
          }
        return result;
      }

      /// A face in the plane belongs to the upper part if its @p slope, the
      /// normal's component, is negative.
      void
      add_face(const Loop &face, const double slope)
      {
        Loop upper, on_plane;
        for (const unsigned int c : face)
          {
            if (heights[c] >= 0)
              upper.push_back(c);
            if (heights[c] == 0)
              on_plane.push_back(c);
          }
        const bool is_level = on_plane.size() == face.size();
        if (is_level)
          level.insert(face.begin(), face.end());
        if (is_level ? slope > 0 : upper.size() == on_plane.size())
          return;
        if (upper.size() < face.size())
          {
            is_valid = on_plane.size() == 2;
            chords.push_back({{on_plane.front(), on_plane.back()}});
          }
        for (std::size_t i = 0, j = upper.size() - 1; i < upper.size(); j = i++)
          is_valid = upper_edges.insert(SolidEditor::Edge{{upper[j], upper[i]}})
                       .second &&
                     is_valid;
      }

      std::set<SolidEditor::Edge>          upper_edges;
      std::map<unsigned int, unsigned int> successors;
      std::set<unsigned int>               level;
    };

    /// The new cell, or `none`. The cell is looked at anew after each kind of
    /// step, since it may be its own periodic neighbour.
    template <typename Look>
    unsigned int
    try_plane(SolidEditor        &editor,
              const unsigned int  number,
              const CuttingPlane &plane,
              const Look         &look)
    {
      for (unsigned int round = 0; round < 10; ++round)
        {
          const Polyhedron cell = look();
          const Section    section(cell, plane);
          if (!section.is_valid)
            break;
          const std::vector<double> &heights = section.heights;
          const auto vertices_of = [&](const SolidEditor::Edge ends) {
            return SolidEditor::Edge{
              {cell.vertices[ends[0]], cell.vertices[ends[1]]}};
          };

          for (const auto &[ends, point] : section.crossed_edges)
            if (!editor.cells_around(vertices_of(ends)).empty())
              editor.split_edge(vertices_of(ends),
                                heights[ends[0]] /
                                  (heights[ends[0]] - heights[ends[1]]));
          if (!section.crossed_edges.empty())
            continue;
          for (const SolidEditor::Edge ends : section.chords)
            editor.split_face(number, vertices_of(ends));
          if (!section.chords.empty())
            continue;

          Loop rim = section.rim;
          for (unsigned int &corner : rim)
            corner = cell.vertices[corner];
          return editor.split_cell(
            number,
            rim,
            cell.vertices[std::max_element(heights.begin(), heights.end()) -
                          heights.begin()]);
        }
      return none;
    }

    Position
    first_corner(const SolidEditor &editor, const unsigned int cell)
    {
      return editor.vertices()[editor.surface(cell)[0][0]];
    }
  } // namespace

  Eigen::Matrix3d
  cutting_frame(const SolidEditor &editor,
                const unsigned int cell,
                const double       tolerated)
  {
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> axes(
      Polyhedron(
        editor, cell, Eigen::Matrix3d::Identity(), first_corner(editor, cell))
        .covariance);
    const Eigen::Array3d spreads =
      axes.eigenvalues().array().max(1e-15 * axes.eigenvalues()[2]).sqrt();
    const Eigen::Array3d kept = spreads[2] <= tolerated * spreads[0] ?
                                  spreads :
                                  spreads.max(spreads[2] / 1.5);
    return axes.eigenvectors() * (kept / spreads).matrix().asDiagonal() *
           axes.eigenvectors().transpose();
  }

  unsigned int
  cut_by_plane(SolidEditor           &editor,
               const unsigned int     cell,
               const Eigen::Matrix3d &frame)
  {
    const Position origin = first_corner(editor, cell);
    const auto look = [&] { return Polyhedron(editor, cell, frame, origin); };
    // A cell that is far from convex may only allow the loss of an end.
    for (const double reach : {0.5, 4.})
      for (const CuttingPlane &plane : find_planes(look(), reach))
        if (const unsigned int part = try_plane(editor, cell, plane, look);
            part != none)
          return part;
    refuse("the cell near ",
           to_string(origin, 3),
           " cannot be refined: no plane cuts it into just two parts.");
  }
} // namespace HctVem
