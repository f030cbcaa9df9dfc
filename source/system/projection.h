#pragma once

#include "solver/options.h"
#include "system/whole_vectors.h"

namespace HctVem
{
  /// The L2 projection of a @p function onto the polynomials of each piece, in
  /// the form of Method::expand().
  CellVectors
  project_on_pieces(const LocalMesh &mesh,
                    const Method    &method,
                    const Integrand &function);

  /// The unknowns of the continuous function that is nearest to the one on the
  /// @p pieces, in L2 and with no conditions. With the weight rho, if the
  /// problem has one, the heat stays the same.
  WholeVector
  project_on_space(const DiscreteProblem &discrete,
                   const WholeVectors    &vectors,
                   const MethodOptions   &options,
                   const CellVectors     &pieces);
} // namespace HctVem
