#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <optional>

#include "base/keys.h"
#include "space/unknowns.h"

namespace HctVem
{
  enum class MomentScaling
  {
    diameter,
    area,
    l2,
    l2x10
  };

  /// In the order of MomentScaling.
  constexpr std::array<const char *, 4> scaling_names{
    {"diameter", "area", "l2", "l2x10"}};

  constexpr unsigned int max_extra_degrees = 40;

  class LocalMesh;
  class Method;
  struct MethodOptions;
  struct Problem;
  struct RuleChoice;

  /// What a method's own file tells register_method().
  struct MethodKind
  {
    const char *name;

    /// The method for one choice of quadrature rules.
    std::unique_ptr<Method> (*make)(const MethodOptions &,
                                    const Problem &,
                                    const LocalMesh &,
                                    RuleChoice) = nullptr;

    /// Whether it integrates the true shape functions. Only then are there an
    /// estimator, a mass matrix and curved cells.
    bool is_galerkin = false;

    /// Settles MethodOptions::extra_degrees, if the method has them.
    unsigned int (*extra_degrees)(const MethodOptions &,
                                  const LocalMesh &) = nullptr;
  };

  /// The default method first, and then the others by name.
  inline std::vector<MethodKind> &
  method_kinds()
  {
    static std::vector<MethodKind> kinds;
    return kinds;
  }

  inline bool
  register_method(const MethodKind &kind)
  {
    std::vector<MethodKind> &all = method_kinds();
    all.push_back(kind);
    std::sort(
      all.begin(), all.end(), [](const MethodKind &a, const MethodKind &b) {
        return std::pair(!a.is_galerkin, std::string(a.name)) <
               std::pair(!b.is_galerkin, std::string(b.name));
      });
    return true;
  }

  struct MethodOptions
  {
    const MethodKind &
    kind() const
    {
      return method_kinds()[number];
    }

    const char *
    name() const
    {
      return kind().name;
    }

    /// In method_kinds().
    unsigned int  number            = 0;
    unsigned int  degree            = 2;
    bool          equidistant_nodes = false;
    bool          interpolated_load = false;
    bool          energy_load       = false;
    bool          is_upwinded       = true;
    MomentScaling moment_scaling    = MomentScaling::diameter;
    double        exponent          = 0;

    /// Without a value, the fewest that suffice.
    std::optional<unsigned int> extra_degrees;
  };

  /// The methods and degrees that a study runs.
  struct Discretizations
  {
    void
    declare(Keys &keys)
    {
      Keys::Names names;
      for (const MethodKind &kind : method_kinds())
        names.emplace_back(kind.name);
      keys.add_choices("Discretization/Method",
                       numbers,
                       names,
                       "One of: " + join(names) +
                         ". A list with commas runs each.");
      keys.add_integers("Discretization/Degree",
                        degrees,
                        1,
                        max_degree,
                        "From 1 to 10. A list with commas runs each.");
      keys.add_choice(
        "Discretization/Edge nodes",
        common.equidistant_nodes,
        {"Gauss-Lobatto", "equidistant"},
        "For hct; the other methods' nodes are always equidistant.");
      keys.add_choice("Discretization/Load",
                      common.interpolated_load,
                      {"quadrature", "interpolated"},
                      "Whether f is integrated, or replaced by its Lagrange "
                      "interpolant of the same degree on each triangle.");
      keys.add_choice("Discretization/Load projection",
                      common.energy_load,
                      {"L2", "energy"},
                      "For all methods but hct: the projection of v that f "
                      "is tested with. From degree 3, the choice energy can "
                      "lower the order.");
      keys.add_choice("Discretization/Upwinding",
                      common.is_upwinded,
                      {"none", "SUPG"},
                      "With a Velocity, whether layers that are thinner than "
                      "the cells are kept from spreading.");
      keys.add_choice("Discretization/Stabilized/Moment scaling",
                      common.moment_scaling,
                      {scaling_names.begin(), scaling_names.end()},
                      "How the interior moments are scaled.");
      keys.add_number(
        "Discretization/Stabilized/Exponent",
        common.exponent,
        [](double x) { return std::abs(x) <= 4; },
        "from -4 to 4",
        "The stabilizer is multiplied by H^Exponent, for the cell's size H.");
      keys.add_integer("Discretization/Harmonic/Extra degrees",
                       common.extra_degrees,
                       max_extra_degrees,
                       "With n, the harmonic polynomials of degree k+1 to k+n "
                       "are added. auto takes the fewest that leave only "
                       "constants in the kernel of every cell.");
    }

    /// Each method with each degree.
    std::vector<MethodOptions>
    all() const
    {
      std::vector<MethodOptions> result;
      for (const unsigned int number : numbers)
        for (const unsigned int degree : degrees)
          {
            result.push_back(common);
            result.back().number = number;
            result.back().degree = degree;
          }
      return result;
    }

    MethodOptions             common;
    std::vector<unsigned int> numbers{common.number};
    std::vector<unsigned int> degrees{common.degree};
  };
} // namespace HctVem
