#pragma once

#include "analysis/analysis.h"
#include "analysis/size_limits.h"
#include "base/notes.h"
#include "mesh/level_set.h"
#include "study/parameters.h"

namespace HctVem
{
  /// A mesh with what refers to its cells and labels.
  struct Domain
  {
    LocalMesh mesh;
    Problem   problem;

    std::vector<Position> probes;
    /// The cells of each.
    std::vector<std::vector<unsigned int>> probe_cells;

    /// On the root, the mesh to refine and to save. It may be of a lower level.
    const Mesh &
    unjoined() const
    {
      return before_joining.cells.empty() ? mesh.distributed() : before_joining;
    }

    /// On the root, a number for each cell of unjoined().
    std::vector<double>
    gather(const std::vector<double> &values) const;

    /// With periodic sides, the mesh as it was, and in the plane each cell's
    /// number there.
    Mesh                      before_joining;
    std::vector<unsigned int> former_numbers;

    /// That of unjoined().
    unsigned int root_level;
  };

  /// The meshes of a study: the first, and the one that follows each solve.
  class MeshSequence
  {
  public:
    /// Make the first mesh, and refuse a study whose last one would be too
    /// large.
    MeshSequence(const Parameters   &parameters,
                 const Communicator &communicator);

    /// Whether another solve follows this one. For an adaptive run that ends
    /// here, the reason goes into the record.
    bool
    continues_after(const Domain &domain, Analysis &analysis);

    /// The mesh that continues_after() has announced.
    std::shared_ptr<const Domain>
    next(const Domain &domain, const Record &record);

    /// On the root, what the user should know about the meshes so far and the
    /// conditions.
    Notes notes;

    std::shared_ptr<const Domain> first;

  private:
    /// What the root makes. The ranks subdivide it up to the wanted level.
    struct RootMesh
    {
      Mesh         mesh;
      unsigned int level;
    };

    RootMesh
    make_first_mesh();

    RootMesh
    load_first_mesh();

    RootMesh
    generate(unsigned int level);

    /// Whether the ranks can take over from a mesh of straight simplices with
    /// so many cells.
    bool
    can_subdivide(double n_cells) const;

    /// Towards a @p level, as far as the root has to.
    void
    refine_on_root(RootMesh &root, unsigned int level);

    /// Those of Mesh/Boundaries and Mesh/Regions.
    void
    add_groups(Mesh &mesh, const Communicator &ranks) const;

    /// From the level @p from to the level @p to.
    void
    subdivide_share(MeshShare &share, unsigned int from, unsigned int to) const;

    /// Parse the level sets, and put a first mesh on them.
    void
    bend(Mesh &mesh, const Constants &constants);

    /// Unless one begins with the same words.
    void
    add_note(const std::optional<Note> &note);

    Mesh
    refine(const Mesh &mesh);

    /// See refine_solid(). The result is curved.
    Mesh
    refine_cells(const Mesh &solid, const std::vector<bool> &marked);

    /// The marked cells are cut, and those that periodic sides would crowd.
    Mesh
    adapt(const Mesh &mesh, const std::vector<bool> &marked);

    unsigned int
    last_level() const;

    void
    check_size(const MeshSize &size) const;

    std::shared_ptr<Domain>
    distribute(unsigned int                     level,
               const std::function<RootMesh()> &make_mesh) const;

    const Parameters  &parameters;
    const Communicator communicator;
    const SizeLimits   limits;

    std::vector<LevelSet> level_sets;

    /// See LoadedMesh.
    std::vector<std::vector<Position>> periodic_curves;

    /// On the root, the next mesh of an adaptive run.
    Mesh adapted;
  };
} // namespace HctVem
