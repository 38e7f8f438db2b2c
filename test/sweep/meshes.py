"""Draws a mesh: a grid of boxes in the unit square or cube, with holes, and with parts of other materials."""

from dataclasses import dataclass
from itertools import permutations
from typing import Optional

import numpy
from dice import Dice
from elements import Array, Elements, on_boxes, on_simplices
from scipy.spatial import Delaunay

HOLES = {"tunnels": 3, "cavities": 2, "perforated": 1, "pieces": 2, "notch": 1, "sponge": 1}
PARTS = {"ring": 2, "plate": 1, "sieve": 1, "shell": 1, "block": 1, "bar": 1, "grains": 1}
# These can make a hundred holes and more.
FINE_PATTERNS = {"perforated", "sponge", "sieve", "grains"}


@dataclass
class Mesh:
    """`regions` is 0 for a cell of the background, and otherwise counts the parts from 1."""

    elements: Elements
    lowest_order: Elements
    regions: Array
    is_simplicial: bool
    has_many_holes: bool


class Grid:
    """Makes masks of boxes."""

    def __init__(self, dice: Dice, counts: list[int]) -> None:
        self.dice, self.counts, self.index = dice, counts, numpy.indices(counts)
        self.layers: list[tuple[int, int]] = []

    def span(self, axis: int, shortest: int, longest: int) -> tuple[Array, Array]:
        """A range of layers that avoids the outer two if it can, and the same without its own outer two."""
        count = self.counts[axis]
        length = self.dice.whole(shortest, max(shortest, min(longest, count - 2)))
        margin = int(length <= count - 2)
        offsets = self.index[axis] - self.dice.whole(margin, count - length - margin)
        return (offsets >= 0) & (offsets < length), (offsets > 0) & (offsets < length - 1)

    def block(self, axes: list[int], longest: int) -> Array:
        return numpy.all([self.span(axis, 1, longest)[0] for axis in axes], 0)

    def frame(self, axes: list[int]) -> tuple[Array, Array]:
        """A block that is long along these axes, and its rim."""
        outer, inner = numpy.all([self.span(axis, 3, self.counts[axis]) for axis in axes], 0)
        return outer, outer & ~inner

    def layer(self, axis: int) -> Array:
        self.layers.append((axis, self.dice.whole(1, self.counts[axis] - 2)))
        return self.index[axis] == self.layers[-1][1]

    def shape(self, name: str) -> Array:
        axes = list(self.dice.random.permutation(len(self.counts)))
        plane, small = axes[:2], max(1, min(self.counts) // 3)
        if name in ("tunnels", "cavities"):
            bounded = plane if name == "tunnels" else axes
            return numpy.any([self.block(bounded, small) for _ in range(self.dice.whole(1, 4))], 0)
        if name in ("block", "bar"):
            return self.block(axes if name == "block" else axes[1:], 2 * small)
        if name == "pieces":
            return self.layer(axes[0])
        if name == "notch":
            return numpy.all([self.index[axis] > self.counts[axis] // 2 for axis in plane], 0)
        if name in ("sponge", "grains"):
            return self.dice.random.random(self.counts) < self.dice.random.uniform(0.03, 0.3)
        if name == "shell":
            return self.frame(axes)[1]
        lattice = numpy.all(self.index[plane] % self.dice.whole(2, max(2, small)) == 1, 0)
        if name == "perforated":
            return lattice
        plate, ring = self.frame(plane)
        flat = {"ring": ring, "plate": plate, "sieve": ring | plate & ~lattice}[name]
        return flat & self.layer(axes[2]) if len(axes) == 3 else flat

    def ticks(self, can_vary: bool) -> list[Array]:
        """A thin layer is that of a ring, a plate or a gap, if there is one."""
        dice = self.dice
        spacing = dice.pick("spacing", {"even": 4, "flat": 1, "graded": 2 * can_vary, "layer": 2 * can_vary})
        widths = [numpy.ones(count) for count in self.counts]
        if spacing == "graded":
            ratio = dice.power("ratio", 0.5, 3)
            for along in widths:
                distances = abs(numpy.arange(len(along)) - dice.whole(0, len(along) - 1))
                along *= ratio ** (distances / distances.max())
        if spacing == "layer":
            axis, index = self.layers[-1] if self.layers else (0, dice.whole(0, self.counts[0] - 1))
            widths[axis][index] /= dice.power("ratio", 1, 4)
        ticks = [numpy.r_[0, along.cumsum()] / along.sum() for along in widths]
        if spacing == "flat":
            ticks[0] /= dice.power("ratio", 0.5, 2.5)
        return ticks


def moved_nodes(dice: Dice, ticks: list[Array], share: float) -> Array:
    """Each of the grid's nodes moves by up to that share of the width of its narrower neighbour."""
    widths = [numpy.r_[numpy.inf, numpy.diff(axis), numpy.inf] for axis in ticks]
    nodes, room = (numpy.stack(numpy.meshgrid(*axes, indexing="ij"), -1).reshape(-1, len(ticks))
                   for axes in (ticks, [numpy.minimum(along[1:], along[:-1]) for along in widths]))
    return nodes + share * room * dice.random.uniform(-1, 1, nodes.shape)


def split_boxes(dice: Dice, ticks: list[Array], boxes: Array) -> tuple[Array, Array, Array]:
    """Returns the nodes, the simplices around each box's diagonal, and each one's box."""
    steps = numpy.eye(len(ticks), dtype=int)
    paths = numpy.array([numpy.cumsum([0 * steps[0], *order], 0) for order in permutations(steps)])
    corners = (boxes[:, None, None] + paths).reshape(-1, len(ticks) + 1, len(ticks))
    cells = numpy.ravel_multi_index(tuple(numpy.moveaxis(corners, -1, 0)), [len(axis) for axis in ticks])
    # No simplex turns over below a share of 1/6.
    return moved_nodes(dice, ticks, dice.pick("jitter", {0.0: 1, 0.16: 2})), cells, corners[:, 0]


def triangulation(dice: Dice, ticks: list[Array], is_kept: Array) -> tuple[Array, Array, Array]:
    """The same for Delaunay's simplices, which have slivers among them and follow the boxes only roughly."""
    nodes = moved_nodes(dice, ticks, 0.3)
    in_boxes = nodes / [axis[1] for axis in ticks]
    cells = numpy.unique(numpy.sort(Delaunay(in_boxes).simplices), axis=0)
    boxes = numpy.floor(in_boxes[cells].mean(1)).astype(int)
    is_inside = numpy.pad(is_kept, 1)[tuple(boxes.T + 1)]
    return nodes, cells[is_inside], boxes[is_inside]


def draw_shapes(dice: Dice, name: str, weights: dict[str, int], chances: list[float]) -> list[str]:
    """Up to one shape for each chance."""
    picked = (dice.pick(f"{name}{number}", {"": sum(weights.values()) * (1 / chance - 1), **weights})
              for number, chance in enumerate(chances, 1))
    return list(filter(None, picked))


def draw_mesh(dice: Dice, dimension: int) -> Optional[Mesh]:
    """None if the holes have left too little."""
    kind = dice.pick("cells", {"boxes": 4, "simplices": 5, "delaunay": 1})
    order = dice.pick("order", {1: 7, 2: 2, 3: dimension == 2}) if kind == "boxes" else 1
    if dimension == 2:
        fewest, most = 12 // order, 32 // order
    else:
        fewest, most = (3, 5) if order > 1 else (6, 10) if kind == "boxes" else (5, 7)
    grid = Grid(dice, [dice.whole(fewest, most) for _ in range(dimension)])
    holes = draw_shapes(dice, "holes", HOLES, [0.65, 0.2])
    parts = draw_shapes(dice, "part", PARTS, [0.8, 0.3, 0.2])
    is_kept, regions = numpy.ones(grid.counts, bool), numpy.zeros(grid.counts, int)
    for name in holes:
        is_kept &= ~grid.shape(name)
    for region, name in enumerate(parts, 1):
        regions[grid.shape(name)] = region
    if is_kept.mean() < 0.3:
        return None

    ticks, boxes = grid.ticks(kind != "delaunay"), numpy.argwhere(is_kept)
    shuffle = dice.random if dice.pick("numbering", {None: 2, "shuffled": 1}) else None
    if kind == "boxes":
        elements = on_boxes(ticks, boxes, order, shuffle)
        lowest = on_boxes(ticks, boxes, 1, shuffle) if order > 1 else elements
    else:
        nodes, cells, boxes = (triangulation(dice, ticks, is_kept) if kind == "delaunay"
                               else split_boxes(dice, ticks, boxes))
        elements = lowest = on_simplices(nodes, cells, shuffle)
    return Mesh(elements, lowest, regions[tuple(boxes.T)], kind != "boxes",
                not FINE_PATTERNS.isdisjoint(holes + parts))
