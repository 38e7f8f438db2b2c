"""Makes a handle of the C interface from keyword arguments."""

import os
import re
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Iterator, Mapping, Optional, Union

from . import _core
from ._arrays import rows_of, table_of
from ._process import new_handle

Parameters = Optional[Mapping[str, object]]
XmlFile = Union[str, "os.PathLike[str]", None]

# The name that each keyword has in KForm's user data.
_MATRICES = {"gradient": "D0", "curl": "D1", "interpolation": "Interpolation", "embedding": "Embedding",
             "high_order_gradient": "High-order gradient"}
_TABLES = {"coordinates": "Coordinates", "nullspace": "Nullspace", "orders": "Orders"}


def with_keywords(message: str) -> str:
    """Says which keywords stand for the names in a message."""
    hints = [f"{name} is `{keyword}`" for keyword, name in {**_MATRICES, **_TABLES}.items()
             if re.search(rf"\b{name}\b", message)]
    return f"{message} ({'; '.join(hints)}.)" if hints else message


@contextmanager
def keywords_in_errors() -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        error.args = (with_keywords(str(error)),)
        raise


def handle_with(parameters: Parameters = None, xml: XmlFile = None, tolerance: Optional[float] = None,
                max_iterations: Optional[int] = None, **inputs: Any) -> _core.Handle:
    if parameters is not None and not isinstance(parameters, Mapping):
        raise TypeError(f"parameters is a {type(parameters).__name__}. Give a dict of names and values.")
    handle = new_handle()
    if xml is not None:
        handle.set_xml(Path(xml).read_bytes().decode("ascii", "ignore"))
    for name, setting in [*(parameters or {}).items(), ("solver: tolerance", tolerance),
                          ("solver: max iterations", max_iterations)]:
        if setting is not None:
            handle.set_parameter(str(name), str(setting))
    for keyword, value in inputs.items():
        if keyword not in _MATRICES and keyword not in _TABLES:
            raise TypeError(f"KForm has no input `{keyword}`. It takes {', '.join([*_MATRICES, *_TABLES])}.")
        if value is None:
            continue
        with keywords_in_errors():
            if keyword in _TABLES:
                handle.set_table(_TABLES[keyword], table_of(value, keyword))
            elif keyword == "interpolation" and isinstance(value, (list, tuple)):
                handle.set_interpolations([rows_of(component, keyword) for component in value])
            else:
                handle.set_matrix(_MATRICES[keyword], rows_of(value, keyword))
    return handle
