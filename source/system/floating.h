#pragma once

#include "mesh/cell_vectors.h"
#include "method/method.h"

namespace HctVem
{
  /**
   * The connected parts of a mesh on which one component of u is fixed only up
   * to a constant: those with no Dirichlet condition, no Robin's alpha and no
   * reaction.
   */
  class FloatingParts
  {
  public:
    /// Refuses a part whose source and boundary flux do not balance.
    FloatingParts(const LocalMesh     &mesh,
                  const Problem       &problem,
                  const ComponentData &data,
                  unsigned int         degree);

    bool
    any() const
    {
      return std::find(is_floating.begin(), is_floating.end(), true) !=
             is_floating.end();
    }

    /// The mean of a function on each floating part, and zero on the others.
    std::vector<double>
    means(const Method &method, const CellVectors &coefficients) const;

    /// By part.
    std::vector<bool> is_floating;

    /// Those of this rank's cells that are the last of a floating part.
    std::vector<std::size_t> last_cells;

  private:
    void
    check_balance(const ComponentData &data, unsigned int degree) const;

    /// Sums of a row of LocalMesh::evaluate() by part, over all ranks.
    std::vector<double>
    sum_by_part(const Eigen::ArrayXXd &values, Index row) const;

    const LocalMesh &mesh;
  };
} // namespace HctVem
