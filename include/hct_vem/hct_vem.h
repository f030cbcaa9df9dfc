#pragma once

/// @file
/// Everything that hct-vem offers to a deal.II program.

#include <hct_vem/element/fe_hct_virtual.h>
#include <hct_vem/element/interpolate.h>
#include <hct_vem/element/quadrature.h>
#include <hct_vem/study/solve.h>
