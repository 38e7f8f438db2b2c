#pragma once

// Unstructured meshes of built-in geometries, made by Gmsh's library. It is never given a file.

#include "mesh/KForm_Mesh.hpp"

namespace KForm::Details {

/// A ring (region 2, "conductor") in the unit cube (region 1, "air"), in tetrahedra of size 1 / n.
/// The cube's sides are the boundary 1.
Mesh conductorInAir(int n);

/// The unit square in triangles of size 1 / n.
Mesh unstructuredSquare(int n);

/// A pointed cylinder of diameter 1 with two boosters, in tetrahedra of size 1 / n.
Mesh rocket(int n);

/// A block of 3 by 1 by 1 with three holes through it, in tetrahedra of size 1 / n.
Mesh threeHoles(int n);

/// A round coil with a rectangular cross-section.
struct Coil {
  Point centre;
  int axis;
  double innerRadius;
  double outerRadius;
  double length;
};

// The devices are in metres. Their cells have about the size of the main part over n, and grow away from it.

inline constexpr Coil magnetCoil = {{{-0.0475, 0, 0}}, 1, 0.024, 0.034, 0.03};
/// A ring of "iron" with a gap of half a millimetre, and a "coil" around its other side, in "air".
Mesh ringMagnet(int n);

inline constexpr Coil plateCoil = {{{0.03, 0, 0.04}}, 2, 0.04, 0.06, 0.04};
/// A "plate" with a slot, under a "coil", in "air".
Mesh plateUnderCoil(int n);

inline constexpr double waveguideWidth = 0.01905;
/// A rectangular waveguide along z, of "air", with a "feed" across it, a dielectric "post" and a "load" at
/// each end.
Mesh loadedWaveguide(int n);

/// A square rod along y, over the ground plane y = 0.
struct Monopole {
  double wavelength;
  double height;
  double width;
  double airReach;  ///< From the origin, along each axis.
  double layerThickness;
};

inline constexpr Monopole monopole = {0.125, 0.03, 0.0025, 0.0625, 0.0625};
/// The rod is cut out of the mesh, and stands on a "feed". The "air" around it is a wavelength wide, and lies
/// inside a "pml".
Mesh monopoleOverGround(int n);

/// A "substrate" under "air". Two thin strips on it are cut out of the mesh, and a "feed" lies between them.
Mesh stripsOnBoard(int n);

}  // namespace KForm::Details
