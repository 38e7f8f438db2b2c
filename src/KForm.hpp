#pragma once

/// \file
/// KForm: algebraic multigrid for discrete differential forms.

#include "KForm_Belos.hpp"
#include "KForm_Diagnosis.hpp"
#include "KForm_HybridSmoother.hpp"
#include "KForm_Modes.hpp"
#include "KForm_MueLu.hpp"
#include "KForm_Preconditioner.hpp"
#include "KForm_Projection.hpp"
#include "KForm_Solver.hpp"
#include "base/KForm_Error.hpp"
