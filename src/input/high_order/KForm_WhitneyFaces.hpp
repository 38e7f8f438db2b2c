#pragma once

// Recovers the lowest-order face elements from the curl C of a high order, given the embedding E1 of the
// lowest-order edge elements (KForm_WhitneySpace.hpp). The embedding E2 must satisfy E2 D1 = C E1.
//
// 1. An unknown has the vertices of the edge unknowns that C gives it. Its *sides* are the edges between
//    those. It lies on a face if it has as many sides as vertices, and within a cell if it has more.
// 2. For an unknown on a face, the row of C E1 is a multiple of that face's row of D1. This gives the faces.
// 3. Within a cell, E2 D1 = C E1 fixes an unknown's weights but for a multiple of the cell's row of the
//    divergence. E2 gets those of least norm, so it needs no interpolation onto the faces. Up to degree 2
//    they are Raviart and Thomas's on straight simplices and boxes. Beyond that they differ by a function
//    within the cell, which the smoother's patches contain.

#include "input/high_order/KForm_WhitneySpace.hpp"

namespace KForm::Details {

struct WhitneyFaces {
  Matrix embedding;  ///< A's unknowns by faces.
  Matrix curl;       ///< Faces by edges.
  Matrix vertices;   ///< A's unknowns by vertices, with a one for each vertex of an unknown's face or cell.
};

/// `curl` maps the unknowns of `edges` to A's. Empty if no embedding satisfies E2 D1 = C E1.
std::optional<WhitneyFaces> whitneyFacesOf(const Matrix& curl, const WhitneySpace& edges);

}  // namespace KForm::Details
