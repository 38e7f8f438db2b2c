"""Makes a handle of the C interface from keyword arguments."""

import os
from pathlib import Path
from typing import Any, Mapping, Optional, Union

from . import _core
from ._arrays import rows_of, table_of
from ._errors import MATRICES, TABLES, WrongTypeError, blaming
from ._process import new_handle

Parameters = Optional[Mapping[str, object]]
XmlFile = Union[str, "os.PathLike[str]", None]


def handle_with(parameters: Parameters = None, xml: XmlFile = None, tolerance: Optional[float] = None,
                max_iterations: Optional[int] = None, **inputs: Any) -> _core.Handle:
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
    for keyword, value in inputs.items():
        if keyword not in MATRICES and keyword not in TABLES:
            known = ", ".join([*MATRICES, *TABLES])
            raise WrongTypeError(f"KForm has no input `{keyword}`. It takes {known}.", "usage", keyword)
        if value is None:
            continue
        if keyword in TABLES:
            handle.set_table(TABLES[keyword], table_of(value, keyword))
        elif keyword == "interpolation" and isinstance(value, (list, tuple)):
            handle.set_interpolations([rows_of(component, keyword) for component in value])
        else:
            handle.set_matrix(MATRICES[keyword], rows_of(value, keyword))
    return handle
