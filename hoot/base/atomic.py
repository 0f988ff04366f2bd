"""Writing a file so that a failure leaves the old one whole."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO, Any

from hoot.base.errors import HootError, Place


@contextmanager
def atomic_write(path: str | os.PathLike[str], binary: bool = False) -> Iterator[Any]:
    """Give a file that takes the place of `path` once the block has ended well.

    Text is UTF-8, with newlines as written. A device or a pipe is written directly.
    """
    name = os.fspath(path)
    try:
        try:
            mode = os.stat(name).st_mode
        except FileNotFoundError:
            mode = None
        # These name an open descriptor, whose owner would never see a replacement.
        descriptor = name.startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"))
        if descriptor or (mode is not None and not stat.S_ISREG(mode)):
            with _open(name, "a" if descriptor else "w", binary) as file:
                yield file
        else:
            with _replacement(os.path.realpath(name), mode, binary) as file:
                yield file
    except BrokenPipeError:
        raise  # The reader has seen enough, which is no fault of the file.
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise HootError(f"cannot write the file: {cause}", Place(name)) from None


@contextmanager
def _replacement(target: str, mode: int | None, binary: bool) -> Iterator[IO[Any]]:
    if mode is not None and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    folder, name = os.path.split(target)
    temporary = os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with _open(temporary, "x", binary) as file:
            if mode is not None:
                os.chmod(temporary, stat.S_IMODE(mode))
            yield file
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise
    # Not every system can flush a folder, and the file is in place either way.
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def _open(name: str, mode: str, binary: bool) -> IO[Any]:
    return open(name, mode + "b") if binary else open(name, mode, encoding="utf-8", newline="")
