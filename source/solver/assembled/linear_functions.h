#pragma once

#include <deal.II/dofs/dof_accessor.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/la_parallel_vector.h>

#include "element/components.h"
#include "element/versions.h"
#include "solver/assembled/elimination.h"

namespace HctVem
{
  /// The functions that are linear on each edge, given by their values at the
  /// free vertices.
  class LinearFunctions
  {
  public:
    LinearFunctions(const Elimination                       &elimination,
                    const dealii::DoFHandler<2>             &dof_handler,
                    const dealii::AffineConstraints<double> &constraints)
      : constraints(constraints)
      , numbers(dof_handler.locally_owned_dofs(),
                dealii::DoFTools::extract_locally_relevant_dofs(dof_handler),
                communicator_of(dof_handler))
      , nodes(numbers.locally_owned_size() +
              numbers.get_partitioner()->n_ghost_indices())
    {
      const auto components = components_of(dof_handler.get_fe_collection());
      for (const auto &cell : dof_handler.active_cell_iterators())
        for (unsigned int c = 0;
             c < components[0].size() && !cell->is_artificial();
             ++c)
          {
            const Component &component = components[cell->active_fe_index()][c];
            const std::vector<double> positions = face_nodes(component.element);
            for (const unsigned int face : cell->face_indices())
              {
                const DoFIndices indices = component.indices_on(cell, face);
                for (std::size_t i = 0; i < indices.size(); ++i)
                  nodes[numbers.get_partitioner()->global_to_local(
                    indices[i])] = {i < 2 ? Node::vertex : Node::line,
                                    c,
                                    indices[0],
                                    indices[1],
                                    positions[i]};
              }
          }

      const Epetra_BlockMap &fine = elimination.numbers.Map();
      std::vector<int>       vertices;
      for (int row = 0; row < fine.NumMyElements(); ++row)
        if (nodes[row].kind == Node::vertex &&
            !constraints.is_constrained(fine.GID(row)))
          vertices.push_back(row);
      const Epetra_Map coarse(
        -1, static_cast<int>(vertices.size()), 0, fine.Comm());

      constant_modes.resize(components[0].size(),
                            std::vector<bool>(vertices.size()));
      for (int v = 0; v < coarse.NumMyElements(); ++v)
        {
          numbers.local_element(vertices[v])              = coarse.GID(v) + 1;
          constant_modes[nodes[vertices[v]].component][v] = true;
        }
      numbers.update_ghost_values();

      const Epetra_Map &kept = elimination.extension->DomainMap();
      prolongation = std::make_unique<Epetra_CrsMatrix>(Copy, kept, 2);
      for (int row = 0; row < fine.NumMyElements(); ++row)
        if (elimination.numbers[row] != Elimination::eliminated)
          {
            SparseRow entries;
            add_value(fine.GID(row), 1, entries);
            insert_row(*prolongation, elimination.numbers[row], entries);
          }
      prolongation->FillComplete(coarse, kept);
    }

    /// To the unknowns that Elimination keeps.
    CrsMatrix                      prolongation;
    std::vector<std::vector<bool>> constant_modes;

  private:
    struct Node
    {
      enum
      {
        interior,
        vertex,
        line
      } kind = interior;

      unsigned int component = 0;

      /// The ends of its line, and where between them it is.
      dealii::types::global_dof_index from     = 0;
      dealii::types::global_dof_index to       = 0;
      double                          position = 0;
    };

    /// Add the value of an unknown, in terms of the free vertices. Beyond the
    /// ghost cells it is left out, which costs at most a few steps of CG.
    void
    add_value(const dealii::types::global_dof_index index,
              const double                          weight,
              SparseRow                            &entries) const
    {
      const auto &partitioner = *numbers.get_partitioner();
      if (!partitioner.in_local_range(index) &&
          !partitioner.is_ghost_entry(index))
        return;

      const unsigned int local = partitioner.global_to_local(index);
      if (const double number = numbers.local_element(local); number > 0)
        entries[static_cast<int>(number) - 1] += weight;
      else if (constraints.is_constrained(index))
        for (const auto &[other, factor] :
             *constraints.get_constraint_entries(index))
          add_value(other, weight * factor, entries);
      else if (const Node &node = nodes[local]; node.kind == Node::line)
        {
          add_value(node.from, weight * (1 - node.position), entries);
          add_value(node.to, weight * node.position, entries);
        }
    }

    const dealii::AffineConstraints<double> &constraints;

    /// One more than the number of each free vertex, and zero for the others.
    dealii::LinearAlgebra::distributed::Vector<double> numbers;
    std::vector<Node>                                  nodes;
  };

} // namespace HctVem
