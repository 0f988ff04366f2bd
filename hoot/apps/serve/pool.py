"""Worker processes, since only killing one can stop NumPy or a regular expression."""

import asyncio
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

from hoot.apps.serve.messages import MEGABYTE, Limits, Question, Refusal, Reply

Answer = Callable[[Question], Reply]
LENGTH = struct.Struct("!Q")

_STACK = 16 * MEGABYTE
_GRACE = 2
_PIECE = 2**16


def framed(message: Question | Reply) -> bytes:
    data = pickle.dumps(message)
    return LENGTH.pack(len(data)) + data


def work(channel: socket.socket, answer: Answer, limits: Limits) -> NoReturn:
    """Answer questions until the server goes away."""
    try:
        _leave_the_server(channel.fileno())
        _limit_memory(limits.memory + _STACK)
        # A new thread has a stack of known size.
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


_STOPPING = "the server is stopping"


class _Worker:
    def __init__(self, answer: Answer, limits: Limits) -> None:
        self._channel, theirs = socket.socketpair()
        with theirs:
            self.pid = os.fork()
            if not self.pid:
                work(theirs, answer, limits)
        self._channel.setblocking(False)
        self._loop = asyncio.get_running_loop()
        self._loop.add_reader(self._channel, self._receive)
        self._received = bytearray()
        self._reply: asyncio.Future[Reply | None] | None = None
        self.is_alive = True

    async def ask(self, question: Question) -> Reply:
        self._reply = self._loop.create_future()
        try:
            await self._loop.sock_sendall(self._channel, framed(question))
            reply = await self._reply
        finally:
            self._reply = None
        if reply is None:
            raise ConnectionResetError
        return reply

    def end(self) -> int:
        """Kill the process, and return the signal that it died of."""
        os.kill(self.pid, signal.SIGKILL)
        self._loop.remove_reader(self._channel)
        self._channel.close()
        return -os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])

    def _receive(self) -> None:
        """Take more of a reply. An idle worker says nothing, so then it has gone."""
        try:
            piece = self._channel.recv(_PIECE)
        except BlockingIOError:
            return
        except OSError:
            piece = b""
        self._received += piece
        data, reply = self._received, self._reply
        if not piece:
            self.is_alive = False
            self._loop.remove_reader(self._channel)
            if reply and not reply.done():
                reply.set_result(None)
        elif len(data) > LENGTH.size and len(data) == LENGTH.size + LENGTH.unpack_from(data)[0]:
            self._received = bytearray()
            if reply and not reply.done():
                reply.set_result(pickle.loads(memoryview(data)[LENGTH.size :]))


class Pool:
    """Workers are forked as they are needed, and kept until a query has to be stopped."""

    def __init__(self, answer: Answer, limits: Limits) -> None:
        self._answer = answer
        self._limits = limits
        self._turns = asyncio.Semaphore(limits.workers)
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._closed = False

    async def ask(self, question: Question) -> Reply:
        """Wait for a worker and then for its reply. Cancelling this stops the query."""
        try:
            async with asyncio.timeout(self._limits.seconds + 1 if self._turns.locked() else None):
                await self._turns.acquire()
        except TimeoutError:
            message = "every worker is busy (--workers); try again later"
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, message) from None
        try:
            return await self._run(self._take(), question)
        finally:
            self._turns.release()

    def close(self) -> None:
        """End every worker. A busy one is waited for by the request that it serves."""
        self._closed = True
        for worker in self._busy:
            os.kill(worker.pid, signal.SIGKILL)
        while self._idle:
            self._idle.pop().end()

    def _take(self) -> _Worker:
        if self._closed:
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, _STOPPING)
        while self._idle:
            if (worker := self._idle.pop()).is_alive:
                return worker
            worker.end()
        try:
            return _Worker(self._answer, self._limits)
        except OSError as error:
            message = f"cannot start a worker: {error.strerror}"
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, message) from None

    async def _run(self, worker: _Worker, question: Question) -> Reply:
        self._busy.add(worker)
        try:
            async with asyncio.timeout(self._limits.seconds):
                reply = await worker.ask(question)
        except TimeoutError:
            worker.end()
            raise self._refusal(signal.SIGALRM) from None
        except ConnectionError:
            raise self._refusal(worker.end()) from None
        except BaseException:
            worker.end()
            raise
        finally:
            self._busy.remove(worker)
        if self._closed:
            worker.end()
        else:
            self._idle.append(worker)
        return reply

    def _refusal(self, death: int) -> Refusal:
        """Explain the end of a worker by the signal that it died of."""
        if self._closed:
            return Refusal(HTTPStatus.SERVICE_UNAVAILABLE, _STOPPING)
        if death == signal.SIGALRM:
            message = f"the query was stopped after {self._limits.seconds:g} s (--timeout)"
            return Refusal(HTTPStatus.GATEWAY_TIMEOUT, message)
        if death in (signal.SIGSEGV, signal.SIGBUS):
            return Refusal(HTTPStatus.BAD_REQUEST, "the query is nested too deeply for the engine")
        if death == signal.SIGABRT:
            size = f"{self._limits.memory / MEGABYTE:g} MB"
            message = f"the query needs more than {size} of memory (--max-memory)"
            return Refusal(HTTPStatus.INSUFFICIENT_STORAGE, message)
        return Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, "the query's worker ended unexpectedly")
