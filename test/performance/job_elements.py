"""Edge elements of the lowest order from DOLFINx, as the SciPy matrices that job_systems.py keeps."""

from typing import Any, Callable

import numpy
import scipy.sparse
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from export_high_order import auxiliary_inputs, function_space, lagrange_vectors


def assembled(form: Any) -> scipy.sparse.csr_matrix:
    matrix = petsc.assemble_matrix(form)
    matrix.assemble()
    return scipy.sparse.csr_matrix(matrix.getValuesCSR()[::-1], matrix.getSize())


class Edges:
    """The boundary is a perfect conductor, apart from the facets whose corners all satisfy `is_port`.

    All square matrices share one pattern, in which a constrained row has only its diagonal entry.
    """

    def __init__(self, cells: mesh.Mesh, is_port: Callable[[Any], Any] = lambda x: x[0] != x[0]) -> None:
        self.space = function_space(cells, ("N1curl", 1))
        self.inputs = auxiliary_inputs(self.space, 1)
        boundary = mesh.locate_entities_boundary(cells, 2, lambda x: numpy.full(x.shape[1], True))
        walls = numpy.setdiff1d(boundary, mesh.locate_entities_boundary(cells, 2, is_port))
        self.is_free = numpy.full(self.inputs["gradient"].shape[0], True)
        self.is_free[fem.locate_dofs_topological(self.space, 2, walls)] = False

        self._weights = [fem.Function(function_space(cells, ("DG", 0))) for _ in range(3)]
        stiffness, mass, port = self._weights
        u, v, n = ufl.TrialFunction(self.space), ufl.TestFunction(self.space), ufl.FacetNormal(cells)
        self._form = fem.form((stiffness * ufl.inner(ufl.curl(u), ufl.curl(v)) + mass * ufl.inner(u, v))
                              * ufl.dx + port * ufl.inner(ufl.cross(n, u), ufl.cross(n, v)) * ufl.ds)

    def _matrix(self, term: int, weight: Any, constrained_diagonal: float) -> scipy.sparse.csr_matrix:
        for number, function in enumerate(self._weights):
            function.x.array[:] = weight if number == term else 0
        A = assembled(self._form).tocoo()
        is_inside = self.is_free[A.row] & self.is_free[A.col]
        is_kept = is_inside | (A.row == A.col)
        values = numpy.where(is_inside, A.data, constrained_diagonal)
        return scipy.sparse.csr_matrix((values[is_kept], (A.row[is_kept], A.col[is_kept])), A.shape)

    def stiffness(self, weight: Any) -> scipy.sparse.csr_matrix:
        """A weight is a number, or one for each cell. Only this matrix has ones in the constrained rows."""
        return self._matrix(0, weight, 1)

    def mass(self, weight: Any) -> scipy.sparse.csr_matrix:
        return self._matrix(1, weight, 0)

    def port_mass(self, weight: Any) -> scipy.sparse.csr_matrix:
        """The mass of the tangential field on the ports, with the weight of the cell behind each facet."""
        return self._matrix(2, weight, 0)

    def curl_integrals(self) -> scipy.sparse.csr_matrix:
        """Row 3 c + j integrates the curl's component j over the cell c. Each row stores six entries."""
        vectors = function_space(self.space.mesh, lagrange_vectors("tetrahedron", 0, "DG"))
        return assembled(fem.form(ufl.inner(ufl.curl(ufl.TrialFunction(self.space)),
                                            ufl.TestFunction(vectors)) * ufl.dx))

    def volumes(self) -> Any:
        constants = self._weights[0].function_space
        return petsc.assemble_vector(fem.form(ufl.TestFunction(constants) * ufl.dx)).array.copy()

    def coil_loads(self, axial_fields: Any) -> Any:
        """The loads of the currents curl (0, 0, T), for each column T of values on the cells."""
        return self.is_free[:, None] * (self.curl_integrals()[2::3].T @ axial_fields)

    def interpolated(self, field: Callable[[Any], Any]) -> Any:
        function = fem.Function(self.space)
        function.interpolate(field)
        return function.x.array * self.is_free

    def within(self, is_chosen: Any) -> Any:
        """Whether both ends of each edge are among the chosen nodes."""
        return abs(self.inputs["gradient"]) @ is_chosen > 1.5
