"""Makes a handle of the C interface from keyword arguments."""

import os
from pathlib import Path
from typing import Any, Mapping, Optional, Sequence, Union

from . import _core
from ._arrays import Matrix, compressed, rows_of, table_of
from ._errors import MATRICES, TABLES, Error, WrongTypeError, blaming, naming_derivatives
from ._process import new_handle

Parameters = Optional[Mapping[str, object]]
XmlFile = Union[str, "os.PathLike[str]", None]


def _set_derivatives(handle: _core.Handle, derivatives: Sequence[Matrix], inputs: Mapping[str, Any]) -> None:
    if not isinstance(derivatives, (list, tuple)):
        raise WrongTypeError(f"derivatives is a {type(derivatives).__name__}. Give a list: [D0, D1, D2].",
                             "usage", "derivatives")
    for keyword in ("gradient", "curl"):
        if inputs.get(keyword) is not None:
            raise Error(f"Both derivatives and {keyword} are given. Keep derivatives, which begins with the "
                        "gradient and the curl.", "usage", "derivatives")
    with naming_derivatives(True), blaming("derivatives"):
        has_phases = is_gradient_complex(None, derivatives)
        for k, matrix in enumerate(derivatives):
            handle.set_matrix(f"D{k}", rows_of(matrix, f"derivatives[{k}]", k == 0 and has_phases))


def is_gradient_complex(gradient: Optional[Matrix], derivatives: Optional[Sequence[Matrix]] = None) -> bool:
    """Whether it has Bloch phases. Without `gradient`, it is the first of the derivatives."""
    name = "gradient"
    if gradient is None and isinstance(derivatives, (list, tuple)) and derivatives:
        gradient, name = derivatives[0], "derivatives[0]"
    return gradient is not None and bool(compressed(gradient, name).data.imag.any())


def handle_with(parameters: Parameters = None, xml: XmlFile = None, tolerance: Optional[float] = None,
                max_iterations: Optional[int] = None, derivatives: Optional[Sequence[Matrix]] = None,
                **inputs: Any) -> _core.Handle:
    if parameters is not None and not isinstance(parameters, Mapping):
        raise WrongTypeError(f"parameters is a {type(parameters).__name__}. Give a dict of names and values.",
                             "usage", "parameters")
    handle = new_handle()
    if xml is not None:
        with blaming("xml"):
            handle.set_xml(Path(xml).read_bytes().decode("ascii", "ignore"))
    for name, setting in (parameters or {}).items():
        if setting is not None:
            handle.set_parameter(str(name), str(setting))
    for keyword, name, setting in (("tolerance", "solver: tolerance", tolerance),
                                   ("max_iterations", "solver: max iterations", max_iterations)):
        if setting is not None:
            with blaming(keyword):
                handle.set_parameter(name, str(setting))
    if derivatives is not None:
        _set_derivatives(handle, derivatives, inputs)
    for keyword, value in inputs.items():
        if keyword not in MATRICES and keyword not in TABLES:
            known = ", ".join(["derivatives", *MATRICES, *TABLES])
            raise WrongTypeError(f"KForm has no input `{keyword}`. It takes {known}.", "usage", keyword)
        if value is None:
            continue
        if keyword in TABLES:
            handle.set_table(TABLES[keyword], table_of(value, keyword))
        elif keyword in ("interpolation", "face_interpolation") and isinstance(value, (list, tuple)):
            components = [rows_of(component, keyword) for component in value]
            handle.set_interpolations(components, keyword == "face_interpolation")
        else:
            has_phases = keyword == "gradient" and is_gradient_complex(value)
            handle.set_matrix(MATRICES[keyword], rows_of(value, keyword, has_phases))
    return handle
