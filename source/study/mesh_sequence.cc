#include "study/mesh_sequence.h"

#include "mesh/generate.h"
#include "mesh/load.h"
#include "mesh/locate.h"
#include "mesh/marking.h"
#include "mesh/plane/axis.h"
#include "mesh/plane/curves.h"
#include "mesh/plane/refine.h"
#include "mesh/solid/curved_cells.h"
#include "mesh/solid/periodic.h"
#include "mesh/solid/refine.h"
#include "mesh/subdivision.h"
#include "problem/condition_notes.h"
#include "problem/conditions.h"
#include "problem/dirichlet_jumps.h"
#include "problem/groups.h"
#include "problem/level_sets.h"
#include "system/point_terms.h"

namespace HctVem
{
  namespace
  {
    /// Whether rounding has taken no more than the last digits of each cell's
    /// shape.
    bool
    is_resolved(const Mesh &mesh)
    {
      for (std::size_t c = 0; c < mesh.cells.size(); ++c)
        if (const Polytope cell = mesh.polytope(c);
            mesh.measure(c) / std::pow(cell.diameter(), mesh.dim - 1) <
            (mesh.dim == 2 ? 10 * cell.resolution() + 1e-70 :
                             1e4 * cell.resolution() + 1e-40))
          return false;
      return true;
    }

    void
    check_resolved(const Mesh &mesh)
    {
      if (!is_resolved(mesh))
        refuse("refinement makes cells thinner than their coordinates can "
               "show. Lower "
               "Mesh/Level or Refinement/Cycles, or remove the tiniest edges.");
    }

    bool
    has_straight_simplices(const Mesh &mesh)
    {
      return mesh.has_only_simplices() && !mesh.has_curved_cells();
    }

    /// Refuse by name what exists only in the plane.
    void
    check_for_solid(const Parameters &parameters)
    {
      for (const MethodOptions &method : parameters.discretizations.all())
        if (!method.kind().is_galerkin)
          refuse("the method ",
                 method.name(),
                 " is only for the plane, and this mesh is a solid. Use hct.");
        else if (method.degree > max_solid_degree)
          refuse("Discretization/Degree is ",
                 method.degree,
                 ", and the limit for a solid is ",
                 max_solid_degree,
                 ".");
    }
  } // namespace

  std::vector<double>
  Domain::gather(const std::vector<double> &values) const
  {
    const std::vector<double> joined = mesh.gather(values);
    std::vector<double>       result = joined;
    for (std::size_t c = 0; c < former_numbers.size(); ++c)
      result[former_numbers[c]] = joined[c];
    return result;
  }

  MeshSequence::MeshSequence(const Parameters   &parameters,
                             const Communicator &communicator)
    : parameters(parameters)
    , communicator(communicator)
    , limits(communicator, parameters.problem)
  {
    const std::shared_ptr<Domain> domain =
      distribute(parameters.mesh.level, [&] { return make_first_mesh(); });
    // The figures that such jumps spoil are those at the end.
    const Problem &problem = domain->problem;
    problem.set_time(problem.time.end);
    for (ComponentData &data : domain->problem.components)
      {
        const LocalMesh &own = domain->mesh;
        DirichletJumps   jumps;
        if (own.is_subdivided)
          jumps = find_dirichlet_jumps(own, data, communicator);
        communicator.on_root([&] {
          const MeshShare &mesh = own.distributed();
          if (!own.is_subdivided)
            jumps =
              find_dirichlet_jumps(mesh, data, Communicator(MPI_COMM_SELF));
          add_note(find_unused_periodicity(mesh, data, periodic_curves));
          add_note(find_signed_groups(own, parameters.problem));
          add_note(find_hidden_variable(mesh, parameters.problem));
          add_note(jumps.note);
        });
        data.dirichlet_jumps = communicator.broadcast(jumps.places);
      }
    problem.set_time(0);
    first = domain;
  }

  MeshSequence::RootMesh
  MeshSequence::make_first_mesh()
  {
    const MeshOptions &options = parameters.mesh;
    if (options.geometry != Geometry::file)
      {
        if (is_solid(options.geometry))
          check_for_solid(parameters);
        check_size(
          predicted_size(options.geometry, last_level(), options.voronoi));
        if (!options.file.empty() || options.scale != 1 ||
            options.merges_nodes || !options.group_array.empty())
          notes.push_back({"unused key",
                           "Mesh/File, Scale, Merge nodes and Group array are "
                           "not used, since Mesh/Geometry is not file."});
      }
    RootMesh root = options.geometry == Geometry::file ?
                      load_first_mesh() :
                      generate(options.level);
    if (parameters.refinement.is_adaptive && root.mesh.dim == 2)
      start_from_longest_sides(root.mesh);
    return root;
  }

  MeshSequence::RootMesh
  MeshSequence::load_first_mesh()
  {
    LoadedMesh loaded = with_context(parameters.mesh.file.string(), [&] {
      return load_mesh(parameters.mesh,
                       join(parameters.problem.coefficients(), " "),
                       limits.most_cells());
    });
    Mesh       mesh   = std::move(loaded.mesh);
    notes             = std::move(loaded.notes);
    periodic_curves   = std::move(loaded.periodic_curves);
    if (mesh.dim == 3)
      check_for_solid(parameters);
    check_size(mesh.size().refined(last_level() - 1));

    const auto &methods = parameters.discretizations.all();
    if (!mesh.curves.empty() && std::any_of(methods.begin(),
                                            methods.end(),
                                            [](const MethodOptions &method) {
                                              return !method.kind().is_galerkin;
                                            }))
      {
        straighten(mesh);
        notes.push_back(
          {"curved elements",
           "The mesh has curved edges, which only the method hct can follow. "
           "All methods of this study use the corner nodes alone."});
      }

    // A condition sees more on a finer mesh. But curves and periodic faces need
    // their groups at once.
    const Constants constants = parse_constants(parameters.problem.constants);
    const bool      needs_groups =
      !parameters.mesh.curves.empty() ||
      (mesh.dim == 3 && !parameters.problem.periodic.empty());
    if (needs_groups)
      add_boundary_groups(parameters.mesh, constants, mesh);
    bend(mesh, constants);
    add_note(find_low_geometry_order(
      mesh,
      *std::max_element(parameters.discretizations.degrees.begin(),
                        parameters.discretizations.degrees.end())));

    RootMesh root{std::move(mesh), 1};
    refine_on_root(root, parameters.mesh.level);
    if (needs_groups)
      add_region_groups(parameters.mesh, constants, root.mesh);
    else if (root.level == parameters.mesh.level)
      add_groups(root.mesh, Communicator(MPI_COMM_SELF));
    return root;
  }

  MeshSequence::RootMesh
  MeshSequence::generate(const unsigned int level)
  {
    // Subdivision turns a tile into its like. The irregular square comes from
    // the uniform one.
    const MeshOptions &options = parameters.mesh;
    const Geometry     tiled = options.geometry == Geometry::irregular_square ?
                                 Geometry::uniform_square :
                                 options.geometry;
    if (const MeshSize size = predicted_size(tiled, 1, options.voronoi);
        !size.has_polygons())
      for (unsigned int lower = 1; lower < level; ++lower)
        if (can_subdivide(size.refined(lower - 1).cells))
          return {generate_mesh(tiled, lower, options.voronoi), lower};

    Mesh mesh = generate_mesh(options.geometry, level, options.voronoi);
    add_groups(mesh, Communicator(MPI_COMM_SELF));
    bend(mesh, parse_constants(parameters.problem.constants));
    return {std::move(mesh), level};
  }

  bool
  MeshSequence::can_subdivide(const double n_cells) const
  {
    // With fewer cells, METIS could not balance the shares.
    return communicator.size > 1 && n_cells >= 256. * communicator.size &&
           !parameters.refinement.is_adaptive &&
           parameters.mesh.curves.empty() &&
           parameters.problem.periodic.empty() && periodic_curves.empty();
  }

  void
  MeshSequence::refine_on_root(RootMesh &root, const unsigned int level)
  {
    for (; root.level < level && !(has_straight_simplices(root.mesh) &&
                                   can_subdivide(root.mesh.size().cells));
         ++root.level)
      root.mesh = refine(root.mesh);
  }

  void
  MeshSequence::add_groups(Mesh &mesh, const Communicator &ranks) const
  {
    Constants constants;
    ranks.together(
      [&] { constants = parse_constants(parameters.problem.constants); });
    add_boundary_groups(parameters.mesh, constants, mesh, ranks);
    add_region_groups(parameters.mesh, constants, mesh, ranks);
  }

  void
  MeshSequence::subdivide_share(MeshShare         &share,
                                const unsigned int from,
                                const unsigned int to) const
  {
    // The groups of a file's mesh are those of its first level.
    const Geometry     geometry = parameters.mesh.geometry;
    const unsigned int grouped =
      geometry == Geometry::file ? parameters.mesh.level : to;
    for (unsigned int level = from + 1; level <= to; ++level)
      {
        share = subdivide(share, Cuts::regular(share.dim), communicator);
        if (level == to && geometry == Geometry::irregular_square)
          share = make_irregular(share, communicator);
        if (level == grouped)
          add_groups(share, communicator);
      }
    communicator.together([&] { check_resolved(share); });
  }

  void
  MeshSequence::bend(Mesh &mesh, const Constants &constants)
  {
    level_sets = parse_level_sets(parameters.mesh, constants, mesh);
    if (mesh.dim == 2)
      bend_sides(mesh, level_sets);
    else
      add_note(bend_cells(mesh, level_sets));
  }

  void
  MeshSequence::add_note(const std::optional<Note> &note)
  {
    // Each finer mesh may repeat a note, with another place after its first
    // words.
    if (note &&
        std::none_of(notes.begin(), notes.end(), [&](const Note &other) {
          return other.text.compare(0, 15, note->text, 0, 15) == 0;
        }))
      notes.push_back(*note);
  }

  Mesh
  MeshSequence::refine(const Mesh &mesh)
  {
    Mesh fine = mesh.dim == 2 ? refine_uniformly(mesh) :
                has_straight_simplices(mesh) && level_sets.empty() ?
                                subdivide(mesh) :
                                refine_cells(mesh, {});
    check_resolved(fine);
    follow_curves(fine, level_sets);
    return fine;
  }

  Mesh
  MeshSequence::refine_cells(const Mesh &solid, const std::vector<bool> &marked)
  {
    std::vector<unsigned int> parents;
    Mesh                      fine =
      refine_solid(solid,
                   marked,
                   parse_periodic_pairs(parameters.problem, solid.boundaries),
                   parents);
    add_note(bend_cells(fine, solid, parents, level_sets));
    return fine;
  }

  Mesh
  MeshSequence::adapt(const Mesh &mesh, const std::vector<bool> &marked)
  {
    if (mesh.dim == 3)
      return refine_cells(mesh, marked);
    Mesh fine = refine_marked(mesh, marked);
    follow_curves(fine, level_sets);
    const auto pairs =
      parse_periodic_pairs(parameters.problem, fine.boundaries);

    // A side that is too short to be cut stays crowded.
    for (unsigned int round = 0; round < 4 && !pairs.empty(); ++round)
      {
        const std::vector<bool> crowded =
          crowded_by_periodic_sides(fine, pairs);
        if (std::count(crowded.begin(), crowded.end(), true) == 0)
          break;
        fine = refine_marked(fine, crowded);
        follow_curves(fine, level_sets);
      }
    return fine;
  }

  unsigned int
  MeshSequence::last_level() const
  {
    return parameters.mesh.level + (parameters.refinement.is_adaptive ?
                                      0 :
                                      parameters.refinement.cycles - 1);
  }

  void
  MeshSequence::check_size(const MeshSize &size) const
  {
    for (const unsigned int degree : parameters.discretizations.degrees)
      if (const std::string objection = limits.objection(size, degree);
          !objection.empty())
        refuse("on level ",
               last_level(),
               ", ",
               objection,
               ". Lower Mesh/Level, Refinement/Cycles or the degree.");
  }

  std::shared_ptr<Domain>
  MeshSequence::distribute(const unsigned int               level,
                           const std::function<RootMesh()> &make_mesh) const
  {
    Mesh                      whole, before_joining;
    std::vector<unsigned int> former_numbers;
    std::vector<Position>     probes;
    unsigned int              root_level = 0;
    communicator.on_root([&] {
      RootMesh root = make_mesh();
      whole         = std::move(root.mesh);
      root_level    = root.level;
      if (whole.dim == 2 && parameters.problem.is_axisymmetric())
        turn_about_axis(whole);
      if (const auto pairs =
            parse_periodic_pairs(parameters.problem, whole.boundaries);
          !pairs.empty())
        with_context("Boundary conditions/Periodic", [&] {
          before_joining = whole;
          if (whole.dim == 3)
            join_periodic_faces(whole, pairs);
          else
            former_numbers = join_periodic_sides(whole, pairs);
        });
      probes = with_context("Output/Probes", [&] {
        return parse_probes(
          parameters.output.probes, parameters.problem.constants, whole.dim);
      });
    });

    root_level = communicator.broadcast(root_level);
    std::function<void(MeshShare &)> finish;
    if (root_level < level)
      finish = [&](MeshShare &share) {
        subdivide_share(share, root_level, level);
      };
    auto domain =
      std::make_shared<Domain>(Domain{{std::move(whole), communicator, finish},
                                      {},
                                      communicator.broadcast(probes),
                                      {},
                                      std::move(before_joining),
                                      std::move(former_numbers),
                                      root_level});
    domain->mesh.on_root_near(domain->probes, [&](const MeshShare &around) {
      domain->probe_cells = with_context("Output/Probes", [&] {
        return locate_points(around, probes, "probe");
      });
    });
    domain->probe_cells = communicator.broadcast(domain->probe_cells);
    communicator.together([&] {
      domain->problem = parse_problem(parameters.problem, domain->mesh);
    });
    for (ComponentData &data : domain->problem.components)
      {
        locate_point_terms(domain->mesh, data);
        if (first)
          data.dirichlet_jumps =
            first->problem.components[data.index].dirichlet_jumps;
      }
    return domain;
  }

  bool
  MeshSequence::continues_after(const Domain &domain, Analysis &analysis)
  {
    Record &record = analysis.record;
    if (!parameters.refinement.is_adaptive)
      return record.cycle + 1 < parameters.refinement.cycles;

    // The estimator cannot see what the quadrature misses.
    const UnresolvedData &unresolved = analysis.unresolved;
    std::vector<double>   indicators = analysis.indicators;
    for (std::size_t c = 0; c < indicators.size(); ++c)
      indicators[c] += unresolved.indicators[c];
    const double error = std::sqrt(analysis.sum_over_cells(indicators));

    if (error <= parameters.refinement.tolerance && !unresolved.is_serious)
      record.stop = "tolerance";
    else if (static_cast<double>(record.dofs) >
             parameters.refinement.max_unknowns)
      record.stop = "size limit";
    else if (record.cycle + 1 == parameters.refinement.cycles)
      record.stop = "cycle count";
    else
      {
        indicators                       = domain.gather(indicators);
        const std::vector<double> shares = domain.gather(unresolved.shares);
        communicator.on_root([&] {
          std::vector<bool> marked(indicators.size());
          const auto        mark = [&](const std::vector<double> &values) {
            const std::vector<bool> more =
              mark_bulk(values, parameters.refinement.bulk_fraction);
            std::transform(marked.begin(),
                           marked.end(),
                           more.begin(),
                           marked.begin(),
                           std::logical_or<>());
          };
          if (error > parameters.refinement.tolerance)
            mark(indicators);
          if (unresolved.is_serious)
            mark(shares);
          adapted = adapt(domain.unjoined(), marked);
          if (!limits.objection(adapted.size(), record.method.degree).empty())
            record.stop = "size limit";
          else if (!is_resolved(adapted))
            record.stop = "precision of the coordinates";
        });
        record.stop = communicator.broadcast(record.stop);
      }
    return record.stop.empty();
  }

  std::shared_ptr<const Domain>
  MeshSequence::next(const Domain &domain, const Record &record)
  {
    const unsigned int level = record.level + 1;
    return distribute(level, [&]() -> RootMesh {
      if (parameters.refinement.is_adaptive)
        return {std::move(adapted), level};
      if (parameters.mesh.geometry != Geometry::file)
        return generate(level);
      RootMesh root{domain.unjoined(), domain.root_level};
      refine_on_root(root, level);
      return root;
    });
  }
} // namespace HctVem
