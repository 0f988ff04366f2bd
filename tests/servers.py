"""Real SPARQL servers on loopback, each with a folder and ports of its own."""

import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path
from shutil import which

import httpx

_VIRTUOSO_INI = """\
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase
[TempDatabase]
DatabaseFile = temp.db
TransactionFile = temp.trx
[Parameters]
ServerPort = 127.0.0.1:{sql}
DisableUnixSocket = 1
NumberOfBuffers = 10000
MaxDirtyBuffers = 6000
CheckpointInterval = 0
SchedulerInterval = 0
CaseMode = 2
[HTTPServer]
ServerPort = 127.0.0.1:{http}
ServerThreads = 4
MaxKeepAlives = 10
KeepAliveTimeout = 10
[SPARQL]
ResultSetMaxRows = {rows}
MaxQueryExecutionTime = 60
"""


def program(name):
    """Return the path of a program, which may lie beside this Python, or None."""
    return which(name) or which(name, path=Path(sys.executable).parent)


def free_ports(count):
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [each.getsockname()[1] for each in sockets]
    for each in sockets:
        each.close()
    return ports


@contextmanager
def _running(command, folder, url):
    with open(folder / "output.txt", "w") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while not _answers(url):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError((folder / "output.txt").read_text())
            time.sleep(0.1)
        yield
    finally:
        process.kill()
        process.wait()


def _answers(url):
    try:
        return httpx.post(url, data={"query": "ASK {}"}, trust_env=False).is_success
    except httpx.TransportError:
        return False


@contextmanager
def oxigraph(folder):
    """Yield the URL for queries of an empty store."""
    (port,) = free_ports(1)
    url = f"http://127.0.0.1:{port}/query"
    with _running([program("oxigraph"), "serve", "--bind", f"127.0.0.1:{port}"], folder, url):
        yield url


@contextmanager
def virtuoso(folder, rows=10_000):
    """Yield the URL of an empty store that anyone may update, and that cuts results at `rows`."""
    sql, http = free_ports(2)
    (folder / "virtuoso.ini").write_text(_VIRTUOSO_INI.format(sql=sql, http=http, rows=rows))
    url = f"http://127.0.0.1:{http}/sparql"
    with _running(
        [program("virtuoso-t"), "+foreground", "+configfile", "virtuoso.ini"], folder, url
    ):
        # A new database has the documented login dba, dba.
        grants = """GRANT SPARQL_UPDATE TO "SPARQL"; RDF_DEFAULT_USER_PERMS_SET('nobody', 7);"""
        command = [program("isql-vt"), f"127.0.0.1:{sql}", "dba", "dba", f"exec={grants}"]
        subprocess.run(command, check=True, capture_output=True)
        yield url
