#pragma once

#include <array>
#include <optional>

namespace HctVem
{
  enum class MethodKind
  {
    hct,
    stabilized,
    harmonic
  };

  /// In the order of MethodKind.
  constexpr std::array<const char *, 3> method_names{
    {"hct", "stabilized", "harmonic"}};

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

  constexpr unsigned int max_extra_degrees = 12;

  struct MethodOptions
  {
    const char *
    name() const
    {
      return method_names[static_cast<unsigned int>(kind)];
    }

    MethodKind    kind              = MethodKind::hct;
    unsigned int  degree            = 2;
    bool          equidistant_nodes = false;
    bool          interpolated_load = false;
    bool          energy_load       = false;
    MomentScaling moment_scaling    = MomentScaling::diameter;
    double        exponent          = 0;

    /// Without a value, the fewest that suffice.
    std::optional<unsigned int> extra_degrees;
  };
} // namespace HctVem
