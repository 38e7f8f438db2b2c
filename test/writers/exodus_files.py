"""Has the Exodus library of SEACAS write a square of 2 by 2 quadrilaterals."""

import ctypes

import numpy as np

EXODUS = ctypes.CDLL("libexoIIv2c.so.5")
CLOBBER, ELEMENT_BLOCK, SIDE_SET = 8, 1, 3
QUADRILATERALS = [[1, 2, 5, 4], [2, 3, 6, 5], [4, 5, 8, 7], [5, 6, 9, 8]]


def call(name: str, *arguments: object) -> None:
    """Passes whole numbers in 64 bits, and lists as arrays of ints or doubles."""
    def converted(value: object) -> object:
        if isinstance(value, list):
            array = np.array(value).ravel()
            return np.ctypeslib.as_ctypes(array.astype(np.int32) if array.dtype.kind == "i" else array)
        return ctypes.c_int64(value) if isinstance(value, int) else value
    assert getattr(EXODUS, name)(*map(converted, arguments)) == 0, name


def write_square(path: str, dimension: int, kind: str, side: int, has_bars: bool = False,
                 parts: int = 1) -> None:
    """Side set 3 is the given side of the two lower cells."""
    word_size = ctypes.c_int(8)
    file = EXODUS.ex_create_int(path.encode(), CLOBBER, ctypes.byref(word_size), ctypes.byref(word_size), 602)
    blocks = [(kind, QUADRILATERALS)] + [("BAR2", [[1, 5], [5, 9]])] * has_bars
    call("ex_put_init", file, b"square", dimension, 9, sum(len(b[1]) for b in blocks), len(blocks), 0, 1)
    call("ex_put_coord", file, [0.0, 1.0, 2.0] * 3, [float(n // 3) for n in range(9)], [0.0] * 9)
    for number, (name, cells) in enumerate(blocks, 10):
        call("ex_put_block", file, ELEMENT_BLOCK, number, name.encode(), len(cells), len(cells[0]), 0, 0, 0)
        call("ex_put_conn", file, ELEMENT_BLOCK, number, cells, None, None)
    call("ex_put_set_param", file, SIDE_SET, 3, 2, 0)
    call("ex_put_set", file, SIDE_SET, 3, [1, 2], [side, side])
    if parts > 1:
        call("ex_put_init_info", file, parts, 1, b"p")
        call("ex_put_init_global", file, 9 * parts, 4 * parts, 1, 0, 1)
    call("ex_close", file)
