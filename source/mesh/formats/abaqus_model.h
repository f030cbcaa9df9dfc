#pragma once

#include <Eigen/Geometry>

#include "mesh/formats/abaqus_cards.h"
#include "mesh/formats/scanner.h"

namespace HctVem
{
  /// The cards of one instance of a part, or those outside all instances. Each
  /// scope numbers its nodes and elements on its own.
  struct Scope
  {
    /// Added to the numbers of one scope after the other. Abaqus's own have
    /// nine digits.
    static constexpr std::size_t stride = 10'000'000'000;

    /// Empty outside the instances.
    std::string name;

    std::size_t               offset    = 0;
    Eigen::Affine3d           placement = Eigen::Affine3d::Identity();
    std::vector<const Card *> cards{};

    /// For each card of nodes or elements, their tags.
    std::map<const Card *, std::vector<std::size_t>> tags{};
  };

  /// A field of a data line. An empty one is zero.
  template <typename Number>
  Number
  parse_field(const std::string_view field, const Card &card)
  {
    Scanner in(field.empty() ? "0" : field);
    in.section        = "*" + excerpt(card.keyword);
    const auto number = in.read<Number>();
    if (!in.peek().empty())
      refuse("the file is damaged: ",
             in.section,
             " holds \"",
             excerpt(field),
             "\", where a comma is missing.");
    return number;
  }

  /// Add the groups of the sets, surfaces, materials and instances to @p raw,
  /// which has the nodes and elements. The last of the @p scopes is the outer
  /// one.
  void
  add_abaqus_groups(const std::vector<Scope> &scopes,
                    const MeshFile           &file,
                    RawMesh                  &raw);
} // namespace HctVem
