// The stabilizer-free method that projects onto P_k plus harmonic polynomials.

#include "method/projected.h"

namespace HctVem
{
  namespace
  {
    /// The reason why @p extra_degrees are too few, if they are.
    std::optional<std::string>
    objection(const unsigned int degree,
              const unsigned int extra_degrees,
              const LocalMesh   &mesh)
    {
      const EnergyProjector projector({equidistant_nodes(degree)},
                                      extra_degrees);
      try
        {
          mesh.for_each_batch([&](const CellBatch &cells) {
            if (const Index lane =
                  projector.first_with_kernel(cells.coarse, cells.n_filled);
                lane < cells.n_filled)
              refuse("with ",
                     extra_degrees,
                     " at degree ",
                     degree,
                     ", the cell near ",
                     cells.coarse.polygon(lane).centroid(),
                     " has more than the constants in its kernel");
          });
        }
      catch (const Error &error)
        {
          if (!error.bad_input)
            throw;
          return error.what();
        }
      return std::nullopt;
    }

    std::unique_ptr<Method>
    make_harmonic_method(const MethodOptions &options,
                         const Problem       &problem,
                         const LocalMesh     &mesh,
                         const RuleChoice     choice)
    {
      return std::make_unique<ProjectedMethod>(
        options, problem, mesh, choice, options.extra_degrees.value_or(0));
    }

    /// The fewest extra degrees that leave only constants in the kernel of
    /// every cell, or the number in @p options if that is enough.
    unsigned int
    choose_extra_degrees(const MethodOptions &options, const LocalMesh &mesh)
    {
      // Each extra degree adds two functions, and a cell with n corners has
      // (n - 2) k - 1 more unknowns than P_k has dimensions.
      unsigned int n_corners = 3;
      for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
        n_corners = std::max(n_corners, mesh.n_corners(cell));
      n_corners = static_cast<unsigned int>(mesh.communicator.max(n_corners));
      const unsigned int first = options.extra_degrees.value_or(
        std::min((n_corners - 2) * options.degree / 2, max_extra_degrees));
      const auto reason = objection(options.degree, first, mesh);

      unsigned int enough = first;
      if (reason)
        do
          ++enough;
        while (enough <= max_extra_degrees &&
               objection(options.degree, enough, mesh));

      if (reason && (options.extra_degrees || enough > max_extra_degrees))
        mesh.communicator.together([&] {
          refuse(
            "Discretization/Harmonic/Extra degrees: ",
            *reason,
            ". ",
            enough <= max_extra_degrees ?
              concatenate("This mesh needs ", enough, "; auto finds that.") :
              concatenate("Even ",
                          max_extra_degrees,
                          " are too few: use another method."));
        });
      return enough;
    }

    const bool has_harmonic = register_method(
      {"harmonic", make_harmonic_method, false, choose_extra_degrees});
  } // namespace
} // namespace HctVem
