#include <boost/range/iterator_range.hpp>

#include <gmsh.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include "base/error.h"
#include "base/sandbox.h"
#include "base/serialization.h"
#include "base/text.h"
#include "mesh/formats.h"

namespace HctVem
{
  namespace
  {
    using Groups = GmshInput::Groups;

    class PrivateFolder
    {
    public:
      PrivateFolder()
      {
        std::error_code error;
        const auto      parent = std::filesystem::temp_directory_path(error);
        path                   = (error ? "/tmp" : parent) / "hct-vem-XXXXXX";
        if (mkdtemp(path.data()) == nullptr)
          fail("cannot create ", path, ". Set TMPDIR to a writable folder.");
      }

      PrivateFolder(const PrivateFolder &) = delete;
      PrivateFolder &
      operator=(const PrivateFolder &) = delete;

      ~PrivateFolder()
      {
        std::error_code ignored;
        std::filesystem::remove_all(path, ignored);
      }

      std::string path;
    };

    /// What the child process sends back.
    struct Reply
    {
      template <typename Archive>
      void
      serialize(Archive &archive, unsigned int)
      {
        archive &mesh &refusal;
      }

      RawMesh     mesh;
      std::string refusal;
    };

    std::vector<int>
    groups_of(const int dimension, const int entity, const Groups kind)
    {
      std::vector<int> groups;
      if (kind == Groups::by_entity)
        {
          gmsh::model::getPhysicalGroupsForEntity(dimension, entity, groups);
          for (int &group : groups)
            group = std::abs(group); // the sign is an orientation
        }
      else if (kind == Groups::by_reference ||
               (kind == Groups::by_physical_tag && entity != 0))
        groups = {entity};
      return groups.empty() ? std::vector<int>{RawMesh::no_group} : groups;
    }

    void
    add_elements(const int    dimension,
                 const int    entity,
                 const Groups kind,
                 RawMesh     &raw)
    {
      const std::vector<int> groups = groups_of(dimension, entity, kind);
      for (const int number : groups)
        if (number != RawMesh::no_group)
          {
            Group &group =
              (dimension == 1 ? raw.boundary_names : raw.region_names)
                .emplace_back(Group{number, ""});
            gmsh::model::getPhysicalName(dimension, number, group.name);
            group.name = trim(to_utf8(group.name));
          }

      std::vector<int>                      types;
      std::vector<std::vector<std::size_t>> tags, nodes;
      gmsh::model::mesh::getElements(types, tags, nodes, dimension, entity);
      for (std::size_t t = 0; t < types.size(); ++t)
        {
          std::string         name;
          std::vector<double> coordinates;
          int type_dimension = 0, order = 0, n_nodes = 0, n_corners = 0;
          gmsh::model::mesh::getElementProperties(types[t],
                                                  name,
                                                  type_dimension,
                                                  order,
                                                  n_nodes,
                                                  coordinates,
                                                  n_corners);
          if (dimension == 3 || n_corners != dimension + 1)
            refuse(
              "the mesh has ",
              dimension == 3 ? "volume elements" : "quadrilaterals",
              ", such as element ",
              tags[t].at(0),
              "; only triangles are supported. Mesh in 2D, without Recombine.");
          raw.has_curved_elements |= order > 1;

          for (const int group : groups)
            for (std::size_t e = 0; e < tags[t].size(); ++e)
              raw.add(
                tags[t][e],
                boost::make_iterator_range_n(&nodes[t][e * n_nodes], n_corners),
                group);
        }
    }

    RawMesh
    load(const std::string &file, const Groups kind)
    {
      gmsh::initialize(0, nullptr, /* read configuration files */ false);

      // Gmsh keeps groups by entity, so it would merge the groups of elements
      // that share one, as they do in files from most converters.
      gmsh::option::setNumber("Mesh.SwitchElementTags",
                              kind == Groups::by_physical_tag ? 1 : 0);
      gmsh::option::setNumber("Mesh.PartitionConvertMsh2",
                              0); // would renumber them
      gmsh::merge(file);

      RawMesh                  raw;
      std::vector<std::size_t> tags;
      std::vector<double>      xyz, parametric;
      gmsh::model::mesh::getNodes(tags, xyz, parametric, -1, -1, false, false);
      for (std::size_t i = 0; i < tags.size(); ++i)
        raw.nodes.push_back(
          {tags[i], {xyz[3 * i], xyz[3 * i + 1]}, xyz[3 * i + 2]});

      gmsh::vectorpair entities;
      gmsh::model::getEntities(entities);
      for (auto entity = entities.rbegin(); entity != entities.rend(); ++entity)
        if (entity->first > 0)
          add_elements(entity->first, entity->second, kind, raw);
      return raw;
    }

    Reply
    answer(const std::string &file, const Groups kind)
    {
      try
        {
          return {load(file, kind), ""};
        }
      catch (const Error &error)
        {
          return {{}, error.what()};
        }
      catch (const std::string &message)
        {
          if (const std::string start = "Wrong node index ";
              message.rfind(start, 0) == 0)
            return {{},
                    "an element uses node " + message.substr(start.size()) +
                      ", which the file does not have."};
          return {{},
                  "the file is damaged or ends early. Gmsh says: " +
                    to_utf8(message.substr(0, message.find(" '" + file)))};
        }
    }
  } // namespace

  RawMesh
  read_with_gmsh(const GmshInput &input)
  {
    const PrivateFolder folder;
    const std::string   file = folder.path + "/mesh" + input.extension;
    if (!(std::ofstream(file, std::ios::binary) << input.bytes << std::flush))
      fail("cannot copy the mesh to ",
           folder.path,
           ". Set TMPDIR to a folder with room.");

    const std::size_t size  = input.bytes.size();
    const auto        bytes = run_in_sandbox(
      [&] {
        const std::vector<char> reply = to_bytes(answer(file, input.groups));
        return std::string(reply.begin(), reply.end());
      },
      3 + size / 1'000'000,
      (std::size_t(256) << 20U) + 100 * size);
    if (!bytes)
      refuse("the file is damaged: its counts or indices do not fit its "
             "content. Save the mesh again.");

    auto reply = from_bytes<Reply>({bytes->begin(), bytes->end()});
    if (!reply.refusal.empty())
      refuse(reply.refusal);
    return std::move(reply.mesh);
  }
} // namespace HctVem
