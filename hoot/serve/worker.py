"""The life of a worker: a fork of the server, which shares its data and answers in turn."""

import faulthandler
import gc
import os
import pickle
import re
import resource
import signal
import socket
import struct
import threading
from collections.abc import Callable
from contextlib import suppress
from http import HTTPStatus
from pathlib import Path
from typing import NoReturn

from hoot.serve.messages import MEGABYTE, Limits, Question, Refusal, Reply

Answer = Callable[[Question], Reply]
LENGTH = struct.Struct("!Q")

_STACK = 16 * MEGABYTE
_GRACE = 2


def framed(message: Question | Reply) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def work(channel: socket.socket, answer: Answer, limits: Limits) -> NoReturn:
    """Answer questions until the server goes away."""
    try:
        _leave_the_server(channel.fileno())
        _limit_memory(limits.memory + _STACK)
        # A new thread has a stack of known size, and its own seed for RAND and UUID.
        threading.stack_size(_STACK)
        thread = threading.Thread(target=_answer_all, args=(channel, answer, limits))
        thread.start()
        thread.join()
    finally:
        os._exit(0)


def _answer_all(channel: socket.socket, answer: Answer, limits: Limits) -> None:
    with channel.makefile("rb") as questions:
        while length := questions.read(LENGTH.size):
            question = pickle.loads(questions.read(*LENGTH.unpack(length)))
            # The server keeps the time. The alarm ends a runaway whose server was killed.
            signal.setitimer(signal.ITIMER_REAL, limits.seconds + _GRACE)
            try:
                channel.sendall(framed(answer(question)))
            except MemoryError:
                os.abort()
            except Exception as error:
                message = f"the query failed: {type(error).__name__}: {error}"
                channel.sendall(framed(Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, message).reply))
            signal.setitimer(signal.ITIMER_REAL, 0)


def _leave_the_server(kept: int) -> None:
    """Let go of the server's connections, signals and terminal, and give way to it."""
    gc.freeze()
    faulthandler.disable()
    signal.set_wakeup_fd(-1)
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in (signal.SIGTERM, signal.SIGALRM):
        signal.signal(number, signal.SIG_DFL)
    nowhere = os.open(os.devnull, os.O_RDWR)
    for stream in {0, 1, 2} - {kept}:
        os.dup2(nowhere, stream)
    os.closerange(3, kept)
    os.closerange(max(3, kept + 1), os.sysconf("SC_OPEN_MAX"))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    os.nice(5)


def _limit_memory(allowance: int) -> None:
    """Allow so many bytes beyond the shared data. Only Linux tells its size and keeps the limit."""
    with suppress(OSError, ValueError):
        if used := re.search(rb"VmData:\s*(\d+) kB", Path("/proc/self/status").read_bytes()):
            most = int(used[1]) * 1024 + allowance
            resource.setrlimit(resource.RLIMIT_DATA, (most, most))
