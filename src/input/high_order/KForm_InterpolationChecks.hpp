#pragma once

// Checked copies of the user's interpolations of nodal vector fields.

#include "input/high_order/KForm_NodalMaps.hpp"
#include "linalg/KForm_Conversions.hpp"

namespace KForm::Details {

/// The derivative that an interpolation comes with.
struct GivenGradient {
  std::string name;
  Matrix matrix;
  MapPtr nodes;  ///< In the user's numbering.
};

/// An interpolation whose column axes * j + a belongs to axis a of node j.
struct Components {
  Matrix matrix;
  int axes = 0;
  MapPtr nodes;  ///< In the user's numbering.
};

/// Pi must have passed checkUsable, and have as many rows as `rows`, whose name in errors is `cells`. Its
/// nodes are `nodes` if their number fits. Only beside a gradient of a high order may it have others.
Components checkedComponents(const CrsMatrixPtr& Pi, const std::string& name, const Space& rows,
                             const std::string& cells, const GivenGradient& gradient, const MapPtr& nodes);

/// Throws if the two have the same number of nodes, but not the same numbering.
NodalMaps checkedMaps(const GivenGradient& gradient, const Components& interpolation);

/// If the interpolation has nodes of its own, throws unless its rows are in the gradient's order. This costs
/// a product of the two, and maps that have shown a mesh need no such test.
void checkOwnNodes(const NodalMaps& maps, const std::string& gradientName);

/// Throws unless the rows of the Face interpolation reach the nodes that those of the curl reach through the
/// gradient. If it has as many nodes as the gradient, they must be distributed alike.
void checkNodesOfFaces(const Matrix& gradient, const Matrix& curl, const Components& faces);

}  // namespace KForm::Details
