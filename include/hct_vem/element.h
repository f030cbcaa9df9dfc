#pragma once

/// @file
/// The element and the tools that need only deal.II: `hct_vem::element`.

#include <hct_vem/element/fe_hct_virtual.h>
#include <hct_vem/element/interpolate.h>
#include <hct_vem/element/quadrature.h>
#include <hct_vem/tools/adapted_mesh.h>
#include <hct_vem/tools/data_out_hct.h>
#include <hct_vem/tools/flux_jumps.h>
#include <hct_vem/tools/periodicity.h>
#include <hct_vem/tools/solution_transfer_hct.h>
