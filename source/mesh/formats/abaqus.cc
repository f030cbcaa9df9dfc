// The nodes and elements of an Abaqus or CalculiX file, by the "Keywords" and
// "Elements" guides.

#include "base/text.h"
#include "mesh/formats/abaqus_model.h"
#include "mesh/formats/sets.h"

namespace HctVem
{
  namespace
  {
    struct AbaqusType
    {
      /// Zero for what is no cell, face or line.
      unsigned int dimension = 0;
      unsigned int n_nodes   = 0;
    };

    /// A name like C3D10HT has a family, the number of nodes, and letters that
    /// do not change the shape.
    AbaqusType
    parse_type(const std::string &name)
    {
      static const std::map<std::string, AbaqusType> irregular{
        {"b21", {1, 2}},
        {"b22", {1, 3}},
        {"b23", {1, 2}},
        {"b31", {1, 2}},
        {"b32", {1, 3}},
        {"b33", {1, 2}},
        {"stri65", {2, 6}}};
      static const std::array<std::vector<std::string>, 4> families{
        {{},
         {"t2d", "t3d", "r2d", "dc1d"},
         {"cps",   "cpe",  "cpeg",  "cax",  "cgax", "c2d",   "dc2d",
          "dcc2d", "dcax", "dccax", "ac2d", "acax", "coh2d", "cohax",
          "emc2d", "s",    "stri",  "ds",   "m3d",  "sfm3d", "r3d"},
         {"c3d",
          "dc3d",
          "dcc3d",
          "ac3d",
          "coh3d",
          "ec3d",
          "emc3d",
          "f3d",
          "fc3d",
          "q3d",
          "sc",
          "css"}}};

      for (const auto &[start, type] : irregular)
        if (name.rfind(start, 0) == 0)
          return type;
      for (unsigned int dimension = 1; dimension <= 3; ++dimension)
        for (const std::string &family : families[dimension])
          if (name.rfind(family, 0) == 0 &&
              is_count(name.substr(family.size(), 1)))
            return {dimension,
                    static_cast<unsigned int>(
                      std::stoi(name.substr(family.size(), 2)))};
      return {};
    }

    /// The point in the fields from @p first on.
    template <typename Fields>
    Eigen::Vector3d
    point_in(const Fields &fields, const std::size_t first, const Card &card)
    {
      Eigen::Vector3d point = Eigen::Vector3d::Zero();
      for (unsigned int d = 0; d < 3 && first + d < fields.size(); ++d)
        point[d] = parse_field<double>(fields[first + d], card);
      return point;
    }

    /// An instance is moved, and then turned by some degrees about the axis
    /// from a to b.
    Eigen::Affine3d
    placement_of(const Card &instance)
    {
      Eigen::Affine3d placement = Eigen::Affine3d::Identity();
      for (const std::string_view line : instance.lines)
        if (const auto fields = fields_of(line); fields.size() <= 3)
          placement.pretranslate(point_in(fields, 0, instance));
        else
          {
            const Eigen::Vector3d a    = point_in(fields, 0, instance),
                                  axis = point_in(fields, 3, instance) - a;
            const double angle = point_in(fields, 6, instance)[0] * M_PI / 180;
            if (fields.size() != 7 || (angle != 0 && !(axis.norm() > 0)))
              refuse("the rotation of the instance ",
                     excerpt(instance.option("name")),
                     " needs two distinct points and an angle.");
            placement.pretranslate(-a)
              .prerotate(Eigen::AngleAxisd(angle, axis.normalized()))
              .pretranslate(a);
          }
      return placement;
    }

    /// *System gives an origin, a point on the x axis and one in the x-y plane.
    /// Without the last, z stays as it is.
    Eigen::Affine3d
    system_of(const Card &card)
    {
      Eigen::Affine3d system = Eigen::Affine3d::Identity();
      if (card.lines.empty())
        return system;
      const auto            fields = fields_of(card.lines[0]);
      const Eigen::Vector3d origin = system.translation() =
        point_in(fields, 0, card);
      if (fields.size() <= 3)
        return system;

      Eigen::Vector3d x = point_in(fields, 3, card) - origin,
                      z = Eigen::Vector3d::UnitZ();
      if (card.lines.size() > 1)
        z = x.cross(point_in(fields_of(card.lines[1]), 0, card) - origin);
      else
        x.z() = 0;
      if (!(x.norm() * z.norm() > 0))
        refuse("the points of a *System do not give two directions.");
      system.linear() << x.normalized(), z.cross(x).normalized(),
        z.normalized();
      return system;
    }

    /// The instances, and last the outer scope. Without an assembly, each part
    /// stands once.
    std::vector<Scope>
    find_scopes(const Deck &deck, const MeshFile &file)
    {
      std::map<std::string, Scope> parts;
      std::vector<Scope>           scopes;
      Scope                        outer, *current = &outer;
      double                       n_lines = 0;
      for (const Card &card : deck.cards)
        if (card.keyword == "part")
          {
            current       = &parts[fold(card.option("name"))];
            current->name = card.option("name");
          }
        else if (card.keyword == "instance")
          {
            const auto part = parts.find(fold(card.option("part")));
            if (part == parts.end())
              refuse("the instance ",
                     excerpt(card.option("name")),
                     " needs the part \"",
                     excerpt(card.option("part")),
                     "\", which the file does not define before it.");
            for (const Card *own : part->second.cards)
              n_lines += 1 + static_cast<double>(own->lines.size());
            file.check_size(n_lines / 10);
            current            = &scopes.emplace_back(part->second);
            current->name      = card.option("name");
            current->placement = placement_of(card);
          }
        else if (card.keyword == "endpart" || card.keyword == "endinstance")
          current = &outer;
        else
          current->cards.push_back(&card);
      if (current != &outer)
        refuse("the file ends early: ",
               excerpt(current->name),
               " has no *End Part or *End Instance.");

      if (scopes.empty())
        for (const auto &part : parts)
          scopes.push_back(part.second);
      scopes.push_back(outer);
      for (std::size_t s = 0; s < scopes.size(); ++s)
        scopes[s].offset = s * Scope::stride;
      return scopes;
    }

    void
    read_node_card(const Card            &card,
                   const Eigen::Affine3d &placement,
                   Scope                 &scope,
                   RawMesh               &raw)
    {
      if (const std::string system = fold(card.option("system"));
          !system.empty() && system != "r")
        refuse("*Node has System = ",
               excerpt(system),
               ". Save rectangular coordinates.");
      for (const std::string_view line : card.lines)
        if (const auto fields = fields_of(line); !fields.empty())
          {
            const Eigen::Vector3d x = placement * point_in(fields, 1, card);
            raw.nodes.push_back(
              {scope.offset + parse_field<unsigned int>(fields[0], card),
               {x[0], x[1], x[2]}});
            scope.tags[&card].push_back(raw.nodes.back().tag);
          }
    }

    void
    add_abaqus_element(const std::size_t        tag,
                       const AbaqusType        &type,
                       std::vector<std::size_t> nodes,
                       RawMesh                 &raw)
    {
      const unsigned int n_corners =
        corners_of_element(type.dimension, type.n_nodes);
      if (type.dimension == 3)
        return raw.add_volume(tag, nodes, n_corners, RawMesh::no_group);
      if (type.dimension == 1) // its middle node stands between the ends
        std::swap(nodes[1], nodes.back());
      raw.take_edge_nodes(
        tag, nodes, n_corners, nodes.size() > n_corners ? 2 : 1);
      raw.add(tag, nodes);
    }

    /// An element goes on in the next line until it has its nodes. A beam may
    /// have one more for its orientation.
    void
    read_element_card(const Card       &card,
                      const AbaqusType &type,
                      Scope            &scope,
                      RawMesh          &raw)
    {
      std::vector<std::size_t> numbers;
      const auto               refuse_nodes = [&] {
        refuse("the file ends early or is damaged: element ",
               numbers[0],
               " has ",
               numbers.size() - 1,
               " nodes, which does not fit its type ",
               excerpt(card.option("type")),
               ".");
      };
      for (const std::string_view line : card.lines)
        {
          for (const std::string_view field : fields_of(line))
            numbers.push_back(scope.offset +
                              parse_field<unsigned int>(field, card));
          if (!numbers.empty() &&
              corners_of_element(type.dimension, type.n_nodes) == 0)
            refuse_element_type(numbers[0], excerpt(card.option("type")));
          if (numbers.size() <= type.n_nodes)
            continue;
          if (numbers.size() > type.n_nodes + (type.dimension == 1 ? 2 : 1))
            refuse_nodes();
          add_abaqus_element(
            numbers[0], type, {&numbers[1], &numbers[1] + type.n_nodes}, raw);
          scope.tags[&card].push_back(numbers[0]);
          numbers.clear();
        }
      if (!numbers.empty())
        refuse_nodes();
    }

    RawMesh
    read_abaqus(const MeshFile &file)
    {
      static const std::set<std::string> generators{
        "ngen", "nfill", "ncopy", "nmap", "elgen", "elcopy", "import"};
      const Deck                         deck(file);
      std::vector<Scope>                 scopes = find_scopes(deck, file);
      RawMesh                            raw;
      std::map<std::string, std::size_t> skipped;
      for (Scope &scope : scopes)
        {
          Eigen::Affine3d placement = scope.placement;
          for (const Card *card : scope.cards)
            if (generators.count(card->keyword) > 0)
              refuse("*",
                     card->keyword,
                     " is not read. Import the file into Abaqus/CAE, and let "
                     "that write all nodes and elements.");
            else if (card->keyword == "system")
              placement = scope.placement * system_of(*card);
            else if (card->keyword == "node")
              read_node_card(*card, placement, scope, raw);
            else if (card->keyword != "element")
              continue;
            else if (const AbaqusType type =
                       parse_type(fold(card->option("type")));
                     type.dimension > 0)
              read_element_card(*card, type, scope, raw);
            else
              skipped[excerpt(card->option("type"))] += card->lines.size();
        }
      note_skipped_elements(skipped, raw);
      if (!raw.is_solid() && raw.cells.empty())
        refuse("the file has no *Element with a cell, a shell or a face before "
               "its first *Step.");
      add_abaqus_groups(scopes, file, raw);
      return raw;
    }

    Format::Match
    match_abaqus(const MeshFile &file)
    {
      return match_if(file.first_word().substr(0, 1) == "*");
    }

    const bool has_abaqus =
      register_format({"Abaqus", match_abaqus, read_abaqus});
  } // namespace
} // namespace HctVem
