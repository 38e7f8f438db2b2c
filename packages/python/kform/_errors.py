"""The exception for bad input, and KForm's errors in the words of Python's keywords."""

import re
from contextlib import contextmanager
from typing import Iterator, Sequence

# The name that each keyword has in KForm's user data.
MATRICES = {"gradient": "D0", "curl": "D1", "interpolation": "Interpolation", "embedding": "Embedding",
            "high_order_gradient": "High-order gradient", "face_interpolation": "Face interpolation",
            "wave_mass": "Wave mass"}
TABLES = {"coordinates": "Coordinates", "nullspace": "Nullspace", "orders": "Orders"}

_USER_DATA = {name: keyword for keyword, name in {**MATRICES, **TABLES, "derivatives[2]": "D2"}.items()}
_KEYWORDS = {**_USER_DATA, "P": "preconditioner_matrix", "right side": "b", "guess": "x0", "forms": "form",
             "massMatrices": "inner_products"}


class Error(ValueError):
    """Bad input. The message gives the cause and the remedy.

    Attributes
    ----------
    code
        The kind of fault: "parameter", "missing", "size", "numbering", "value", "matrix", "range",
        "resources" or "usage".
    input
        The keyword at fault, such as "A", "b" or "coordinates", or the name of an entry of `parameters`.
        Empty if there is no single one.
    """

    def __init__(self, message: str, code: str = "usage", input: str = "") -> None:
        super().__init__(message)
        self.code = code
        self.input = input


class WrongTypeError(Error, TypeError):
    """An argument of the wrong type, which `except TypeError` catches too."""


def with_keywords(message: str, terms: Sequence[str]) -> str:
    """Says which keywords stand for the terms of a message."""
    hints = [f"{name} is `{keyword}`" for name, keyword in _USER_DATA.items() if name in terms]
    return f"{message} ({'; '.join(hints)}.)" if hints else message


def from_library(message: str, code: str, name: str, terms: Sequence[str]) -> Error:
    """What _core raises for KFORM_BAD_INPUT. `name` is the input's in C++."""
    keyword = "inner_products" if re.fullmatch(r"M\d+", name) else _KEYWORDS.get(name, name)
    if re.fullmatch(r"D\d+", name) and name not in MATRICES.values():
        keyword = "derivatives"
    return Error(with_keywords(message, terms), code, keyword)


def with_derivatives(message: str) -> str:
    """Rewords a message for a caller who has given D0 and D1 in `derivatives`."""
    return message.replace("`gradient`", "`derivatives[0]`").replace("`curl`", "`derivatives[1]`")


@contextmanager
def naming_derivatives(is_given: bool) -> Iterator[None]:
    """If `derivatives` is given, an error names that in place of `gradient` and `curl`."""
    try:
        yield
    except Error as error:
        if is_given:
            error.args = (with_derivatives(str(error)),)
            error.input = "derivatives" if error.input in ("gradient", "curl") else error.input
        raise


@contextmanager
def blaming(keyword: str) -> Iterator[None]:
    """For work on a single argument, which then is the input of any error."""
    try:
        yield
    except Error as error:
        error.input = keyword
        raise
