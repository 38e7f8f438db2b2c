"""The files of waves.py's and jobs.py's systems: named arrays and sparse matrices in one NumPy archive."""

from pathlib import Path
from typing import Any

import numpy
import scipy.sparse

PIECES = ("data", "indices", "indptr", "shape")


def save(path: Path, items: dict[str, Any]) -> None:
    """The file appears whole or not at all, so an interrupted run leaves a sound cache."""
    arrays = {}
    for name, item in items.items():
        if scipy.sparse.issparse(item):
            arrays.update({f"{name}.{piece}": getattr(item, piece) for piece in PIECES})
        else:
            arrays[name] = item
    partial = path.with_suffix(".partial.npz")
    numpy.savez(partial, **arrays)
    partial.replace(path)


def load(path: Path) -> dict[str, Any]:
    with numpy.load(path) as archive:
        items = {name: archive[name] for name in archive if "." not in name}
        for name in (key.removesuffix(".data") for key in archive if key.endswith(".data")):
            *rows, shape = (archive[f"{name}.{piece}"] for piece in PIECES)
            items[name] = scipy.sparse.csr_matrix(tuple(rows), tuple(shape))
    return items
