#pragma once

/// @file
/// Everything that hct-vem offers to a deal.II program: `hct_vem::hct_vem`.

#include <hct_vem/element.h>
#include <hct_vem/mesh/read_triangulation.h>
#include <hct_vem/polygons.h>
#include <hct_vem/solver/precondition_hct.h>
#include <hct_vem/study/solve.h>
