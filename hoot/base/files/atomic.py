"""Writing a file so that a failure leaves the old one whole."""

import io
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any

from hoot.base.errors import HootError, Place
from hoot.base.files.compression import packer


@contextmanager
def atomic_write(path: str | os.PathLike[str], *, binary: bool = False) -> Iterator[Any]:
    """Give a file that takes the place of `path` once the block has ended well.

    Text is UTF-8, with newlines as written. A device or a pipe is written directly. A name that
    ends in `.gz`, `.bz2` or `.xz` gets a compressed file.
    """
    name = os.fspath(path)
    with _whole(name) as file, ExitStack() as stack:
        if packed := packer(name, file):
            file = stack.enter_context(packed)
        if binary:
            yield file
        else:
            text = io.TextIOWrapper(file, "utf-8", newline="")
            stack.callback(text.detach)
            yield text


@contextmanager
def _whole(name: str) -> Iterator[IO[bytes]]:
    try:
        try:
            mode = os.stat(name).st_mode
        except FileNotFoundError:
            mode = None
        # These name an open descriptor, whose owner would never see a replacement.
        descriptor = name.startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/self/fd/"))
        if descriptor or (mode is not None and not stat.S_ISREG(mode)):
            with open(name, "ab" if descriptor else "wb") as file:
                yield file
        else:
            with _replacement(os.path.realpath(name), mode) as file:
                yield file
    except BrokenPipeError:
        raise  # The reader has seen enough, which is no fault of the file.
    except OSError as error:
        cause = (error.strerror or str(error)).lower()
        raise HootError(f"cannot write the file: {cause}", Place(name)) from None


@contextmanager
def _replacement(target: str, mode: int | None) -> Iterator[IO[bytes]]:
    if mode is not None and not os.access(target, os.W_OK):
        raise PermissionError("it is read-only")
    folder, name = os.path.split(target)
    _remove_abandoned(folder, name)
    temporary = os.path.join(folder, f".{name[:40]}.{os.urandom(6).hex()}.tmp")
    try:
        with ExitStack() as stack:
            with open(temporary, "xb") as file:
                with suppress(OSError):
                    stack.enter_context(_locked(temporary))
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


def _remove_abandoned(folder: str, name: str) -> None:
    """Remove the temporary files of killed writers. A living one holds a lock on its own."""
    pattern = re.compile(rf"\.{re.escape(name[:40])}\.[0-9a-f]{{12}}\.tmp")
    with suppress(OSError):
        for found in filter(pattern.fullmatch, os.listdir(folder)):
            with suppress(OSError):
                status = os.lstat(path := os.path.join(folder, found))
                # An empty file may be so new that its writer has yet to lock it.
                is_new = not status.st_size and time.time() - status.st_mtime < 60
                if stat.S_ISREG(status.st_mode) and not is_new:
                    with _locked(path):
                        os.unlink(path)


@contextmanager
def _locked(path: str) -> Iterator[None]:
    """Hold a lock, or raise OSError. Windows needs none, as it never removes an open file."""
    if sys.platform == "win32":
        yield
    else:
        import fcntl

        with open(path, "rb+") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            yield
