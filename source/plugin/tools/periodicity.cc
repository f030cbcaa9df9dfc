#include <deal.II/distributed/tria_base.h>
#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/numerics/rtree.h>

#include <hct_vem/element/vector_access.h>
#include <hct_vem/tools/periodicity.h>

#include "base/error.h"
#include "plugin/element/components.h"
#include "plugin/element/versions.h"

namespace HctVem
{
  using namespace dealii;

  namespace
  {
    using Line = Triangulation<2>::face_iterator;

    /// The sum of weight * unknown over the terms, plus a constant, is zero.
    struct Relation
    {
      /// Add a term, with constrained unknowns replaced by free ones.
      void
      add(const types::global_dof_index    index,
          const double                     weight,
          const AffineConstraints<double> &constraints)
      {
        if (!constraints.is_constrained(index))
          {
            terms[index] += weight;
            return;
          }
        constant += weight * constraints.get_inhomogeneity(index);
        for (const auto &[other, factor] :
             *constraints.get_constraint_entries(index))
          add(other, weight * factor, constraints);
      }

      /**
       * Solve for the unknown with the largest weight, or for @p preferred if
       * its weight is not small. At the corners of a doubly periodic domain,
       * nothing may be left to solve for.
       */
      void
      impose(const types::global_dof_index preferred,
             AffineConstraints<double>    &constraints) const
      {
        auto pivot = std::max_element(
          terms.begin(), terms.end(), [](const auto &a, const auto &b) {
            return std::abs(a.second) < std::abs(b.second);
          });
        if (pivot == terms.end() || std::abs(pivot->second) < 1e-9)
          return;
        if (const auto own = terms.find(preferred);
            own != terms.end() && std::abs(own->second) > 0.5)
          pivot = own;

        constraints.add_line(pivot->first);
        constraints.set_inhomogeneity(pivot->first, -constant / pivot->second);
        for (const auto &[index, weight] : terms)
          if (index != pivot->first && std::abs(weight) > 1e-14)
            constraints.add_entry(pivot->first, index, -weight / pivot->second);
      }

      std::map<types::global_dof_index, double> terms;
      double                                    constant = 0;
    };

    /// A line that covers a stretch of another, in either direction.
    struct Stretch
    {
      /// The half that is nearer to the other line's start (0) or end (1).
      Stretch
      half(const unsigned int which) const
      {
        const unsigned int child  = from < to ? which : 1 - which;
        const double       middle = (from + to) / 2;
        return {line->child(child),
                child == 0 ? from : middle,
                child == 0 ? middle : to};
      }

      Line   line;
      double from;
      double to;
    };

    class Periodicity
    {
    public:
      Periodicity(const DoFHandler<2>       &dof_handler,
                  const ComponentMask       &mask,
                  AffineConstraints<double> &constraints)
        : components(components_of(dof_handler.get_fe_collection()))
        , mask(mask)
        , constraints(constraints)
      {
        AssertThrow(mask.represents_n_components(components[0].size()),
                    ExcDimensionMismatch(mask.size(), components[0].size()));
        const Triangulation<2> &mesh = dof_handler.get_triangulation();
        bool                    is_whole =
          dynamic_cast<const parallel::DistributedTriangulationBase<2> *>(
            &mesh) == nullptr ||
          n_ranks_of(dof_handler) == 1;
        for (const auto &cell : dof_handler.active_cell_iterators())
          {
            is_whole &= !cell->is_artificial();
            for (const unsigned int face : cell->face_indices())
              if (cell->at_boundary(face))
                cells[cell->face_index(face)] = {cell, face};
          }
        if (!internal::holds_on_all_ranks(is_whole, dof_handler))
          refuse(
            "Periodicity constraints need the whole mesh on each rank. Use a "
            "parallel::shared::Triangulation without artificial cells.");
      }

      /// Join two lines that cover each other.
      void
      join(const Stretch &a, const Stretch &b)
      {
        if (a.line->has_children() && b.line->has_children())
          for (const unsigned int which : {0, 1})
            join(a.half(which), b.half(which));
        else
          {
            // A line without children comes first.
            std::vector<Stretch> lines;
            collect_active(a.line->has_children() ? b : a, lines);
            collect_active(a.line->has_children() ? a : b, lines);
            for (unsigned int c = 0; c < components[0].size(); ++c)
              if (mask[c])
                constrain(lines, c);
          }
      }

    private:
      struct Node
      {
        types::global_dof_index index;
        double                  position;
      };

      static void
      collect_active(const Stretch &stretch, std::vector<Stretch> &lines)
      {
        if (!stretch.line->has_children())
          lines.push_back(stretch);
        else
          for (const unsigned int which : {0, 1})
            collect_active(stretch.half(which), lines);
      }

      /// In the order of their positions.
      std::vector<Node>
      nodes_on(const Stretch &stretch, const unsigned int c) const
      {
        const auto &[cell, face] = cells.at(stretch.line->index());
        const ScalarComponent<2> &component =
          components[cell->active_fe_index()][c];
        const DoFIndices indices = component.indices_on(cell, face);

        std::vector<Node> nodes;
        for (const Position t : face_nodes(component.element))
          nodes.push_back({indices[nodes.size()],
                           stretch.from + t.x * (stretch.to - stretch.from)});
        std::sort(nodes.begin(), nodes.end(), [](const Node &a, const Node &b) {
          return a.position < b.position;
        });
        return nodes;
      }

      /// Make the traces on all lines one polynomial of the lowest of their
      /// degrees. Some nodes of the first line determine it.
      void
      constrain(const std::vector<Stretch> &lines, const unsigned int c)
      {
        const std::vector<Node> first = nodes_on(lines[0], c);
        std::vector<Node>       all;
        std::size_t             n = first.size();
        for (const Stretch &line : lines)
          if (const std::vector<Node> nodes = nodes_on(line, c); !nodes.empty())
            {
              all.insert(all.end(), nodes.begin(), nodes.end());
              n = std::min(n, nodes.size());
            }
        if (n == 0)
          return;

        DoFIndices          primary;
        std::vector<double> positions;
        for (std::size_t i = 0; i < n; ++i)
          {
            const Node &node =
              first[(i * (first.size() - 1) + (n - 1) / 2) / (n - 1)];
            primary.push_back(node.index);
            positions.push_back(node.position);
          }

        for (const Node &node : all)
          {
            const Matrix weights = lagrange_values(positions, {node.position});
            Relation     relation;
            relation.add(node.index, 1, constraints);
            for (std::size_t i = 0; i < n; ++i)
              relation.add(
                primary[i], -weights(0, static_cast<Index>(i)), constraints);
            relation.impose(node.index, constraints);
          }
      }

      const std::vector<std::vector<ScalarComponent<2>>> components;
      const ComponentMask                               &mask;
      AffineConstraints<double>                         &constraints;

      /// The cell and face of each active line on the boundary.
      std::map<int, std::pair<DoFHandler<2>::cell_iterator, unsigned int>>
        cells;
    };

    /// The largest parts of @p line whose active descendants all have the id.
    std::vector<Line>
    lines_with_id(const Line &line, const types::boundary_id id)
    {
      if (!line->has_children())
        return line->boundary_id() == id ? std::vector{line} :
                                           std::vector<Line>();

      std::vector<Line> lines = lines_with_id(line->child(0), id);
      for (const Line &part : lines_with_id(line->child(1), id))
        lines.push_back(part);
      if (lines == std::vector<Line>{line->child(0), line->child(1)})
        return {line};
      return lines;
    }

    std::vector<Line>
    lines_with_id(const Triangulation<2> &mesh, const types::boundary_id id)
    {
      std::vector<Line> lines;
      for (const auto &cell : mesh.cell_iterators_on_level(0))
        for (const Line &line : cell->face_iterators())
          if (line->at_boundary())
            for (const Line &part : lines_with_id(line, id))
              lines.push_back(part);
      if (lines.empty())
        refuse("The mesh has no boundary id ", id, " to make periodic.");
      return lines;
    }

    Point<2>
    centroid(const std::vector<Line> &lines)
    {
      Point<2> sum;
      double   length = 0;
      for (const Line &line : lines)
        {
          sum += line->diameter() * line->center();
          length += line->diameter();
        }
      return sum / length;
    }
  } // namespace

  void
  make_periodicity_constraints(const DoFHandler<2>       &dof_handler,
                               const types::boundary_id   first,
                               const types::boundary_id   second,
                               AffineConstraints<double> &constraints,
                               const ComponentMask       &mask)
  {
    if (first == second)
      refuse("Periodicity constraints need two different boundary ids.");
    Periodicity             periodicity(dof_handler, mask, constraints);
    const std::vector<Line> lines = lines_with_id(
                              dof_handler.get_triangulation(), first),
                            partners = lines_with_id(
                              dof_handler.get_triangulation(), second);
    const Tensor<1, 2> shift = centroid(partners) - centroid(lines);

    std::vector<std::pair<Point<2>, unsigned int>> centres;
    centres.reserve(partners.size());
    for (const Line &partner : partners)
      centres.emplace_back(partner->center(), centres.size());
    const auto tree = pack_rtree(centres);

    for (const Line &line : lines)
      {
        const Point<2> image = line->center() + shift;
        const Line    &partner =
          partners[tree.qbegin(boost::geometry::index::nearest(image, 1))
                     ->second];
        const auto meets = [&](const unsigned int own,
                               const unsigned int other) {
          return partner->vertex(other).distance(line->vertex(own) + shift) <
                 1e-6 * line->diameter();
        };
        const bool is_reversed = meets(0, 1) && meets(1, 0);
        if (lines.size() != partners.size() ||
            !(is_reversed || (meets(0, 0) && meets(1, 1))))
          refuse("The coarse faces with the boundary ids ",
                 first,
                 " and ",
                 second,
                 " do not match by a translation, near ",
                 Position{line->center()[0], line->center()[1]},
                 ".");
        periodicity.join(
          {line, 0, 1},
          {partner, is_reversed ? 1. : 0., is_reversed ? 0. : 1.});
      }
  }
} // namespace HctVem
