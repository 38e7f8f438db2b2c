"""Meshes and assembles a device for jobs.py, in SI units and with at least the given number of rows.

transient  An aluminium plate with a hole, under two coils.
newton     The iron pot of magnets.py, with a gap in its post.
sweep      A filter of three cavities between four irises, in the waveguide WR-90.
survey     A resistive reservoir under the sea, and 16 places of a towed wire.
modes      A pillbox cavity with two beam pipes, and a rod from lid to lid.
"""

import argparse
import logging
import math
import sys
from pathlib import Path
from typing import Any, Callable, Sequence

import numpy
from dolfinx import mesh
from job_elements import Edges
from wave_files import save

sys.path.append(str(Path(__file__).parents[1] / "devices"))
import magnets  # noqa: E402
from solids import Solid, centres_of, meshed, start_geometry  # noqa: E402

MU0 = 4e-7 * math.pi
# A mesh may have this multiple of the rows that were asked for.
MAX_EXCESS = 1.15

Meshed = tuple[mesh.Mesh, Any]
System = dict[str, Any]


def distance(point: Sequence[float], low: Sequence[float], high: Sequence[float]) -> float:
    """From the box with these corners."""
    return math.hypot(*(max(a - x, 0, x - b) for x, a, b in zip(point, low, high)))


def edges_of(cells: mesh.Mesh) -> int:
    cells.topology.create_entities(1)
    return int(cells.topology.index_map(1).size_local)


def with_rows(rows: int, size: float, mesher: Callable[[float], Meshed]) -> Meshed:
    """Searches for the cells' size, from one that gives about 40,000 rows.

    The shapes alone may need more rows than were asked for. Then the smallest mesh that was tried serves.
    """
    aim, count = rows * (1 + MAX_EXCESS) / 2, 40_000
    large_enough: list[Meshed] = []
    while len(large_enough) < 3:
        # The graded parts of a mesh keep the exponent below 3.
        size *= (count / aim) ** (1 / 2.7)
        result = mesher(size)
        count = edges_of(result[0])
        if rows <= count <= MAX_EXCESS * rows:
            return result
        if count >= rows:
            large_enough.append(result)
    return min(large_enough, key=lambda result: edges_of(result[0]))


def transient(rows: int) -> System:
    air, metal = range(2)
    conductivity, air_share = 3.5e7, 1e-6
    axes, inner, outer, bottom, height = [(-0.07, -0.04), (0.07, 0.05)], 0.035, 0.06, 0.04, 0.05

    def mesher(size: float) -> Meshed:
        shapes = start_geometry()
        solids = [(air, shapes.addBox(-0.8, -0.8, -0.8, 1.6, 1.6, 1.6)),
                  (metal, shapes.addBox(-0.15, -0.15, 0, 0.3, 0.3, 0.02)),
                  (air, shapes.addBox(-0.12, -0.1, 0, 0.1, 0.1, 0.02))]
        solids += [(air, shapes.addCylinder(x, y, bottom, 0, 0, height, outer)) for x, y in axes]
        return meshed(solids, lambda *point: size * (1 + 30 * distance(point, (-0.15, -0.15, 0),
                                                                       (0.15, 0.15, 0.02))))

    cells, regions = with_rows(rows, 0.012, mesher)
    edges, (x, y, z) = Edges(cells), centres_of(cells).T
    enclosed = [((outer - numpy.hypot(x - a, y - b)) / (outer - inner)).clip(0, 1) for a, b in axes]
    fields = 1000 / height * numpy.array(enclosed) * (bottom < z) * (z < bottom + height)
    return dict(edges.inputs, K=edges.stiffness(1 / MU0), loads=edges.coil_loads(fields.T),
                M=edges.mass(conductivity * numpy.where(regions == metal, 1, air_share)))


def newton(rows: int) -> System:
    cells, regions = with_rows(rows, 0.005, lambda size: magnets.pot_core(0.001, size))
    edges, is_iron = Edges(cells), regions == magnets.IRON
    load = edges.coil_loads(magnets.coil_field(centres_of(cells), 3000)[:, None])[:, 0]
    return dict(edges.inputs, K_air=edges.stiffness(~is_iron / MU0), load=load,
                iron_curls=edges.curl_integrals()[is_iron.repeat(3)], iron_volumes=edges.volumes()[is_iron])


def sweep(rows: int) -> System:
    width, height, length, thickness = 0.02286, 0.01016, 0.1, 0.0015
    irises = [(0.0235, 0.0132), (0.0405, 0.0094), (0.0595, 0.0094), (0.0765, 0.0132)]  # Place and opening.

    def mesher(size: float) -> Meshed:
        shapes = start_geometry()
        solids: list[Solid] = [(0, shapes.addBox(-width / 2, 0, 0, width, height, length))]
        solids += [(None, shapes.addBox(x, 0, z - thickness / 2, (width - opening) / 2, height, thickness))
                   for z, opening in irises for x in (-width / 2, opening / 2)]

        def size_at(x: float, _y: float, z: float) -> float:
            from_rim = min(math.hypot(abs(x) - opening / 2, z - place) for place, opening in irises)
            return size * min(1, 0.5 + 100 * from_rim)
        return meshed(solids, size_at)

    cells, _ = with_rows(rows, 0.0018, mesher)
    edges = Edges(cells, lambda x: abs(x[2] - length / 2) > length / 2 - 1e-9)
    mode = edges.interpolated(lambda x: numpy.outer([0, 1, 0], numpy.cos(math.pi * x[0] / width)))
    is_first = centres_of(cells)[:, 2] < length / 2
    loads = numpy.array([edges.port_mass(side) @ mode for side in (is_first, ~is_first)]).T
    return dict(edges.inputs, K=edges.stiffness(1), M=edges.mass(1), ports=edges.port_mass(1),
                loads=loads / numpy.sqrt(mode @ loads), cutoff=math.pi / width)


def survey(rows: int) -> System:
    air, sea, sediment, reservoir = range(4)
    conductivities = numpy.array([1e-8, 3.3, 1, 0.01])
    reach, seabed, tow, wire = 20_000, -1000, -900, 200
    starts = numpy.linspace(-3000, 3000, 16) - wire / 2

    def mesher(size: float) -> Meshed:
        shapes = start_geometry()
        solids = [(region, shapes.addBox(-reach, -reach, -reach, 2 * reach, 2 * reach, reach + top))
                  for region, top in ((air, reach), (sea, 0), (sediment, seabed))]
        solids.append((reservoir, shapes.addCylinder(500, 0, -2100, 0, 0, 150, 2000)))
        wires = [shapes.addLine(shapes.addPoint(x, 0, tow), shapes.addPoint(x + wire, 0, tow))
                 for x in starts]
        return meshed(solids, lambda *point: size * (1 + distance(point, (-4000, 0, seabed),
                                                                  (4000, 0, tow)) / 700), wires)

    cells, regions = with_rows(rows, 130, mesher)
    edges = Edges(cells)
    x, y, z = edges.inputs["coordinates"].T
    is_towed, directions = numpy.hypot(y, z - tow) < 1e-3, numpy.sign(edges.inputs["gradient"] @ x)
    currents = [directions * edges.within(is_towed & (abs(x - start - wire / 2) < wire / 2 + 1e-3))
                for start in starts]
    receivers = edges.within((abs(z - seabed) < 1e-3) & (abs(x) < 5000) & (abs(y) < 2000))
    return dict(edges.inputs, K=edges.stiffness(1 / MU0), M=edges.mass(conductivities[regions]),
                loads=numpy.array(currents).T, receivers=numpy.flatnonzero(receivers))


def modes(rows: int) -> System:
    def mesher(size: float) -> Meshed:
        shapes = start_geometry()
        return meshed([(0, shapes.addCylinder(0, 0, 0, 0, 0, 0.12, 0.1)),
                       (0, shapes.addCylinder(0, 0, -0.05, 0, 0, 0.22, 0.03)),
                       (None, shapes.addBox(0.05, 0.01, 0, 0.02, 0.02, 0.12))], lambda *point: size)

    edges = Edges(with_rows(rows, 0.0085, mesher)[0])
    # The pillbox alone has its lowest eigenvalue at (2.405 / radius)^2 = 578.
    return dict(edges.inputs, K=edges.stiffness(1), M=edges.mass(1), below_lowest=400)


def main() -> None:
    devices = {device.__name__: device for device in (transient, newton, sweep, survey, modes)}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("device", choices=list(devices))
    parser.add_argument("rows", type=int)
    parser.add_argument("file", type=Path)
    options = parser.parse_args()
    logging.disable(logging.WARNING)  # The compiler of forms reports each step.
    save(options.file, devices[options.device](options.rows))


if __name__ == "__main__":
    main()
