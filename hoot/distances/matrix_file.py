"""Streaming a square matrix to a `.npy` file, with the names of its rows beside it."""

import os
import shutil
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from hoot.base.errors import HootError, Place
from hoot.base.files.atomic import atomic_write
from hoot.base.progress import report_file
from hoot.columns.breadth_first import Lengths


def names_path(path: str | os.PathLike[str]) -> Path:
    """Return where the names go.

    >>> names_path("all.npy").name
    'all.names.txt'
    """
    return Path(os.fspath(path).removesuffix(".npy") + ".names.txt")


def save(
    path: str | os.PathLike[str],
    names: Sequence[str],
    dtype: np.dtype[Any],
    blocks: Iterable[Lengths],
) -> None:
    """Write both files. Neither replaces an old one until both are written."""
    name, listing = os.fspath(path), "".join(f"{name}\n" for name in names).encode()
    size, done = len(names) ** 2 * dtype.itemsize, 0
    _check_room(name, size + len(listing))
    header = {"descr": dtype.str, "fortran_order": False, "shape": (len(names), len(names))}
    with atomic_write(names_path(name), binary=True) as beside:
        beside.write(listing)
        beside.flush()
        with atomic_write(name, binary=True) as file:
            np.lib.format.write_array_header_1_0(file, header)
            for block in blocks:
                done += file.write(block.data)
                report_file("Writing", name, done, size)


def _check_room(name: str, size: int) -> None:
    if name == "-" or (os.path.exists(name) and not os.path.isfile(name)):
        raise HootError(
            "the distances need a file, since a file of their names is written beside it",
            Place(name),
        )
    try:
        free = shutil.disk_usage(os.path.dirname(os.path.realpath(name))).free
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise HootError(f"cannot write the file: {cause}", Place(name)) from None
    if size > free:
        message = f"the distances take {size / 1e6:,.0f} MB, and {free / 1e6:,.0f} MB are free"
        raise HootError(message, Place(name))
