#pragma once

#include "mesh/local_mesh.h"
#include "mesh/read.h"

namespace HctVem
{
  /// A mesh file, in the order in which the program would hold it.
  inline LocalMesh
  load_mesh(const char *file)
  {
    Mesh mesh = build_mesh(read_mesh_file(file));
    sort_mesh(mesh);
    return {mesh, Communicator(MPI_COMM_SELF)};
  }
} // namespace HctVem
