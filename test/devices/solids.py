"""Meshes overlapping solids with Gmsh, and hands the tetrahedra to DOLFINx."""

import inspect
import sys
from pathlib import Path
from typing import Any, Callable, Optional, Sequence

import gmsh
import numpy
import ufl
from dolfinx import mesh
from mpi4py import MPI

sys.dont_write_bytecode = True
sys.path.append(str(Path(__file__).parents[2] / "example"))
from export_dolfinx import lagrange_vectors  # noqa: E402

# A region's number, or None for a solid that is cut out, and the solid's tag.
Solid = tuple[Optional[int], int]


def start_geometry() -> Any:
    """Returns Gmsh's OpenCASCADE kernel, which makes the solids."""
    gmsh.initialize(readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    return gmsh.model.occ


def meshed(solids: Sequence[Solid], size_at: Callable[[float, float, float], float],
           wires: Sequence[int] = ()) -> tuple[mesh.Mesh, numpy.ndarray]:
    """Returns the tetrahedra and the region of each, and ends Gmsh.

    Each solid takes its place from those before it. The wires are curves that edges will follow.
    """
    shapes = [(3, tag) for _, tag in solids] + [(1, tag) for tag in wires]
    _, pieces = gmsh.model.occ.fragment(shapes[:1], shapes[1:])
    owners = {tag: region for (region, _), parts in zip(solids, pieces) for _, tag in parts}
    region_of = {tag: region for tag, region in owners.items() if region is not None}
    gmsh.model.occ.remove([(3, tag) for tag in owners if tag not in region_of], recursive=True)
    gmsh.model.occ.synchronize()

    gmsh.model.mesh.setSizeCallback(lambda _dimension, _tag, x, y, z, *_rest: size_at(x, y, z))
    gmsh.model.mesh.generate(3)
    gmsh.model.mesh.renumberNodes()
    tags, xyz, _ = gmsh.model.mesh.getNodes()
    cells = {tag: gmsh.model.mesh.getElementsByType(4, tag)[1].reshape(-1, 4) for tag in region_of}
    gmsh.finalize()

    domain = ufl.Mesh(lagrange_vectors("tetrahedron", 1))
    corners = numpy.vstack(list(cells.values())).astype(numpy.int64) - 1
    # The versions of DOLFINx differ in the order of these two arguments, and in the name of the second.
    name = "domain" if "domain" in inspect.signature(mesh.create_mesh).parameters else "e"
    points = xyz.reshape(-1, 3)[numpy.argsort(tags)]
    result = mesh.create_mesh(MPI.COMM_SELF, corners, x=points, **{name: domain})
    regions = numpy.concatenate([numpy.full(len(part), region_of[tag]) for tag, part in cells.items()])
    return result, regions[result.topology.original_cell_index]


def centres_of(cells: mesh.Mesh) -> numpy.ndarray:
    cells.topology.create_connectivity(3, 3)
    count = cells.topology.index_map(3).size_local
    return mesh.compute_midpoints(cells, 3, numpy.arange(count, dtype=numpy.int32))
