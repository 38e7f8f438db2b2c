#pragma once

// Bounds on iterations. test/support/iterations.txt lists what each solve of each test took when `make
// iterations` measured it, by the test and its ranks, in the order of the solves. A solve may take a fifth
// more. Threads sweep and aggregate blocks of rows, so a few tests have lines of their own for two threads.
// So have a few for `make modern`, whose Gmsh makes other meshes.

#include <gtest/gtest.h>

#include "solvers/KForm_Krylov.hpp"

namespace KForm::Testing {

/// Checks the next solve of the running test on the ranks of these rows.
testing::AssertionResult tookMeasuredIterations(int iterations, const Map& rows);

/// The same, for a solve that must have converged.
testing::AssertionResult convergedAsMeasured(const Details::KrylovResult& result, const Map& rows);

}  // namespace KForm::Testing
