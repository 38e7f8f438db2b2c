"""Whitney forms on simplices, and tensor-product forms of any order on boxes.

Each unknown is the integral of a form over a node, an edge, a face or a volume. At a high order those are
the pieces of a subdivided box, so the derivatives hold only 1 and -1 at every order.
"""

from dataclasses import dataclass, field
from functools import reduce
from itertools import combinations, product
from math import factorial
from typing import Any, Optional, TypeAlias

import numpy
from numpy.random import Generator
from numpy.typing import NDArray
from scipy.sparse import csr_matrix

Array: TypeAlias = NDArray[Any]


class Space:
    """The forms of one degree. Each argument has an entry for each cell and each of its local unknowns.

    Local unknowns with equal `keys` are one unknown. `extents` are the integrals of the constant forms.
    With `shuffle`, the unknowns get random numbers and orientations.
    """

    def __init__(self, degree: int, keys: Array, masses: Array, centres: Array, extents: Array,
                 shuffle: Optional[Generator]) -> None:
        _, first, numbers = numpy.unique(keys.ravel(), return_index=True, return_inverse=True)
        self.size = len(first)
        order = shuffle.permutation(self.size) if shuffle else numpy.arange(self.size)
        self.signs = shuffle.choice([-1.0, 1.0], self.size) if shuffle and degree else numpy.ones(self.size)
        self.unknowns = numpy.argsort(order)[numbers].reshape(keys.shape)
        self.masses = masses
        self.centres = centres.reshape(keys.size, -1)[first[order]]
        self.extents = extents.reshape(keys.size, -1)[first[order]] * self.signs[:, None]

    def assembled(self, blocks: Array) -> csr_matrix:
        """The sum of the cells' matrices. It stores their zeros too, as finite element codes do."""
        rows, columns = numpy.broadcast_arrays(self.unknowns[:, :, None], self.unknowns[:, None, :])
        values = blocks * (self.signs[rows] * self.signs[columns])
        return csr_matrix((values.ravel(), (rows.ravel(), columns.ravel())), (self.size, self.size))

    def mass(self, coefficients: Array) -> csr_matrix:
        return self.assembled(coefficients[:, None, None] * self.masses)

    def map_from(self, source: "Space", local: Array) -> csr_matrix:
        """The map that is `local` on each cell. Cells that share an entry must agree on it."""
        i, j = numpy.nonzero(local)
        rows, columns = self.unknowns[:, i].ravel(), source.unknowns[:, j].ravel()
        values = numpy.tile(local[i, j], len(self.unknowns)) * self.signs[rows] * source.signs[columns]
        _, once = numpy.unique(rows * source.size + columns, return_index=True)
        return csr_matrix((values[once], (rows[once], columns[once])), (self.size, source.size))


@dataclass
class Elements:
    """The spaces of all degrees on one mesh. The matrices are those of one cell.

    `edge_means` gives the mean of each nodal function along each edge, and `embeddings` the forms of the
    lowest order in this basis.
    """

    spaces: list[Space]
    derivatives: list[Array]
    edge_means: Array
    embeddings: list[Array] = field(default_factory=list)

    def derivative(self, degree: int) -> csr_matrix:
        return self.spaces[degree + 1].map_from(self.spaces[degree], self.derivatives[degree])

    def matrix(self, degree: int, stiffness: Array, mass: Array) -> csr_matrix:
        """Stiffness plus mass, for a coefficient of each kind in each cell."""
        D, space, above = self.derivatives[degree], self.spaces[degree], self.spaces[degree + 1]
        return space.assembled(stiffness[:, None, None] * (D.T @ above.masses @ D)
                               + mass[:, None, None] * space.masses)

    def interpolations(self, axes: Array) -> list[csr_matrix]:
        """From each component of a nodal vector to the edges, where the coordinates are x @ axes."""
        nodes, edges = self.spaces[:2]
        means = edges.map_from(nodes, self.edge_means)
        return [csr_matrix(means.multiply((edges.signs * along)[:, None]))
                for along in (edges.extents @ axes).T]


def determinant(matrices: Array) -> Array:
    total = numpy.full(matrices.shape[:-2], float(matrices.shape[-1] == 0))
    for j in range(matrices.shape[-1]):
        total += (-1) ** j * matrices[..., 0, j] * determinant(numpy.delete(matrices[..., 1:, :], j, -1))
    return total


def wedge(vectors: Array) -> Array:
    """The components of the exterior product of the rows."""
    count, dimension = vectors.shape[-2:]
    choices = combinations(range(dimension), count)
    return numpy.stack([determinant(vectors[..., list(axes)]) for axes in choices], -1)


def on_simplices(points: Array, cells: Array, shuffle: Optional[Generator]) -> Elements:
    cells = numpy.sort(cells).astype(numpy.int64)
    corners, count = points[cells], cells.shape[1]
    spans = corners[:, 1:] - corners[:, :1]
    volumes = abs(determinant(spans)) / factorial(count - 1)
    inverse = numpy.linalg.inv(spans).swapaxes(1, 2)
    gradients = numpy.concatenate([-inverse.sum(1, keepdims=True), inverse], 1)
    # A Whitney form is linear, so it follows from its values at the corners.
    hats = numpy.linalg.cholesky((1 + numpy.eye(count)) / (count * (count + 1)))
    parts = [list(combinations(range(count), degree + 1)) for degree in range(count)]
    spaces = []
    for degree, vertices in enumerate(map(numpy.array, parts)):
        values = sum((-1) ** i * factorial(degree) * hats[vertices[:, i], :, None]
                     * wedge(gradients[:, numpy.delete(vertices, i, 1)])[:, :, None, :]
                     for i in range(degree + 1))
        flat = numpy.reshape(values, (len(cells), len(vertices), -1))
        keys = cells[:, vertices] @ len(points) ** numpy.arange(degree, -1, -1)
        places = corners[:, vertices]
        spaces.append(Space(degree, keys, volumes[:, None, None] * (flat @ flat.swapaxes(1, 2)),
                            places.mean(2), wedge(places[:, :, 1:] - places[:, :, :1]) / factorial(degree),
                            shuffle))
    derivatives = [numpy.zeros((len(above), len(below))) for below, above in zip(parts, parts[1:])]
    for D, below, above in zip(derivatives, parts, parts[1:]):
        for row, part in enumerate(above):
            for i in range(len(part)):
                D[row, below.index(part[:i] + part[i + 1:])] = (-1) ** i
    return Elements(spaces, derivatives, abs(derivatives[0]) / 2)


class Interval:
    """The forms on [0, 1]. The even unknowns are its nodes, and the odd ones the pieces between them."""

    def __init__(self, order: int) -> None:
        nodes = (1 - numpy.cos(numpy.linspace(0, numpy.pi, order + 1))) / 2
        size, powers, lengths = 2 * order + 1, numpy.arange(order + 1), numpy.diff(nodes)
        self.centres = numpy.interp(numpy.arange(size) / 2, powers, nodes)
        self.extents = numpy.ones(size)
        self.extents[1::2] = lengths

        lagrange = numpy.linalg.inv(nodes[:, None] ** powers)
        pieces = -numpy.cumsum(powers[1:, None] * lagrange[1:, :-1], 1)
        products = 1 / (1 + powers + powers[:, None])
        self.mass, self.derivative, self.means = numpy.zeros((3, size, size))
        self.mass[::2, ::2] = lagrange.T @ products @ lagrange
        self.mass[1::2, 1::2] = pieces.T @ products[:-1, :-1] @ pieces
        self.derivative[1::2, ::2] = numpy.diff(numpy.eye(order + 1), axis=0)
        integrals = numpy.diff(nodes[:, None] ** (powers + 1) / (powers + 1), axis=0)
        self.means[::2, ::2] = numpy.eye(order + 1)
        self.means[1::2, ::2] = integrals @ lagrange / lengths[:, None]
        self.embedding = numpy.zeros((size, 3))
        self.embedding[::2, 0], self.embedding[1::2, 1], self.embedding[::2, 2] = 1 - nodes, lengths, nodes


def on_boxes(ticks: list[Array], boxes: Array, order: int, shuffle: Optional[Generator]) -> Elements:
    """`boxes` has each cell's index along each axis of the grid of `ticks`."""
    dimension, line = len(ticks), Interval(order)
    origins = numpy.stack([axis[index] for axis, index in zip(ticks, boxes.T)], 1)[:, None]
    widths = numpy.stack([numpy.diff(axis)[index] for axis, index in zip(ticks, boxes.T)], 1)[:, None]
    places = numpy.array(list(product(range(2 * order + 1), repeat=dimension)))
    of_degree = [(places % 2).sum(1) == degree for degree in range(dimension + 1)]
    lowest_degrees = numpy.array([sum(place) for place in product([0, 1, 0], repeat=dimension)])
    mass, means, embedding = (reduce(numpy.kron, [factor] * dimension)
                              for factor in (line.mass, line.means, line.embedding))
    same, alternating = numpy.eye(2 * order + 1), numpy.diag((-1.0) ** numpy.arange(2 * order + 1))
    derivative = numpy.sum([reduce(numpy.kron, [alternating] * axis + [line.derivative]
                                   + [same] * (dimension - 1 - axis)) for axis in range(dimension)], 0)
    strides = (2 * order * max(map(len, ticks))) ** numpy.arange(dimension)
    spaces = []
    for degree, chosen in enumerate(of_degree):
        own = places[chosen]
        is_spanned = own % 2 == 1
        keys = (2 * order * boxes[:, None] + own) @ strides
        scales = numpy.where(is_spanned, 1 / widths, widths).prod(2)
        sizes = numpy.where(is_spanned, widths * line.extents[own], 1).prod(2)
        directions = numpy.stack([is_spanned[:, list(axes)].all(1)
                                  for axes in combinations(range(dimension), degree)], 1)
        spaces.append(Space(degree, keys, scales[:, :, None] * mass[chosen][:, chosen],
                            origins + widths * line.centres[own], sizes[:, :, None] * directions, shuffle))
    return Elements(spaces, [derivative[above][:, below] for below, above in zip(of_degree, of_degree[1:])],
                    means[of_degree[1]][:, of_degree[0]],
                    [embedding[chosen][:, lowest_degrees == k] for k, chosen in enumerate(of_degree)])
