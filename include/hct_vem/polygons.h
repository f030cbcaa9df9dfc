#pragma once

/// @file
/// One's own equation on a mesh of polygons. It is part of `hct_vem::hct_vem`.

#include <hct_vem/polygons/data_out_polygons.h>
#include <hct_vem/polygons/polygon_dof_handler.h>
#include <hct_vem/polygons/polygon_mesh.h>
#include <hct_vem/polygons/polygon_values.h>
