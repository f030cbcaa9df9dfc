#pragma once

#include "problem/field.h"
#include "solver/batch_indices.h"
#include "space/face_space.h"

namespace HctVem
{
  /// The skeleton's functions on each of LocalMesh::faces, in the order of
  /// Unknowns::on_face().
  class Traces
  {
  public:
    Traces(const Skeleton &skeleton, const Unknowns &unknowns);

    /// Lagrange's basis at some reference points of a face's piece,
    /// [point][node].
    Matrix
    tabulate(const Points &points) const;

    /// From that table to the shape functions of face @p f,
    /// [piece][point][function].
    Matrix
    shapes(std::size_t f, const Matrix &table) const;

    /// The unknowns that stand for @p field on face @p f.
    Eigen::VectorXd
    interpolate(std::size_t f, const Field &field) const;

    /// One component's entries of @p vector on each face. Its ghost entries
    /// must be current.
    std::vector<Eigen::VectorXd>
    entries_of(const DistributedVector &vector, unsigned int component) const;

    /// Where the Lagrange basis has its nodes.
    const Points nodes;

    /// The skeleton's local indices of the first component, [face][function].
    std::vector<std::vector<unsigned int>> indices;

    /// From the unknowns there to u on the face.
    Eigen::Matrix3d
    rotation(std::size_t f, std::size_t function) const;

  private:
    const LocalMesh   &mesh;
    const unsigned int degree;
    const Index        n_components;
    const Matrix       coefficients;

    /// For the faces of cells with a Turn, that of each function or null.
    std::map<std::size_t, std::vector<const Turn *>> turns;

    /// Those of the polygons, by face.
    std::map<std::size_t, FaceSpace> polygons;
  };

  /// Where the unknowns are. A solution keeps this after its system has gone.
  struct DofLayout
  {
    DofLayout(const LocalMesh &mesh,
              const Unknowns  &unknowns,
              const Equation  &equation)
      : topology(mesh, unknowns.degree())
      , skeleton(topology, unknowns.degree(), equation)
      , batches(skeleton)
      , traces(skeleton, unknowns)
    {
    }

    const Topology     topology;
    const Skeleton     skeleton;
    const BatchIndices batches;
    const Traces       traces;
  };
} // namespace HctVem
