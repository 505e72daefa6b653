"""Starts a study's local jobs as forks of one process that has imported the libraries already.

Those imports take as long as hundreds of small fits. The first job starts the server. If anything is amiss, a job runs
in its own process instead, as it always does on a cluster.
"""

import atexit
import gc
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from importlib import import_module

# The path of the server's socket, in a folder that only this user can enter.
ADDRESS_VARIABLE = "DIRSHIFT_FORK_SERVER"
TASKS = ("warm_up", "fit", "score", "experiment", "figures.study")
PRELOADED = ("scripts.task", "scripts.methods", "scripts.fit", "scripts.score", "scripts.experiment", "sklearn.cluster")
# The server ends when its socket is gone, or after so many seconds with no new job.
IDLE_SECONDS = 60
STANDARD_STREAMS = [0, 1, 2]
MAX_REQUEST_BYTES = 8192
STARTED = b"+"


def offer(is_wanted: bool) -> None:
    """Tell the jobs that this process starts whether to use a server. Forking is not safe on macOS."""
    os.environ.pop(ADDRESS_VARIABLE, None)
    if is_wanted and sys.platform == "linux":
        folder = tempfile.mkdtemp(prefix="dirshift-")
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        os.environ[ADDRESS_VARIABLE] = os.path.join(folder, "socket")


def submit(task: str, log: str) -> int | None:
    """Have the server run a job on our standard streams. Return its exit status, or None if it did not take the job."""
    address = os.environ.get(ADDRESS_VARIABLE)
    has_one_thread = os.environ.get("DIRSHIFT_NUM_THREADS") == "1"  # BLAS keeps the number that it was imported with
    if not (address and has_one_thread and task in TASKS):
        return None
    with suppress(OSError):  # only one job can bind the address
        _start_server(address)
    with socket.socket(socket.AF_UNIX) as connection:
        try:
            connection.connect(address)
            socket.send_fds(connection, [os.fsencode(f"{task} {log}")], STANDARD_STREAMS)
            if connection.recv(1) != STARTED:
                return None
        except OSError:
            return None
        if status := connection.recv(1):
            return status[0]
    print(f"{task} failed: its process was killed or crashed (see {log})", file=sys.stderr)
    return 1


def _start_server(address: str) -> None:
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        # With our streams, it would hold up whoever reads them to their end.
        nowhere = subprocess.DEVNULL
        subprocess.Popen(
            [sys.executable, "-P", "-m", __name__], stdin=listener.fileno(), stdout=nowhere, stderr=nowhere
        )


def _serve(listener: socket.socket) -> None:
    for module in PRELOADED:
        import_module(module)
    gc.freeze()  # or each fork would copy and scan all that was imported
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # finished forks need no waiting for
    listener.settimeout(1)
    address = listener.getsockname()
    idle_seconds = 0
    while os.path.exists(address) and idle_seconds < IDLE_SECONDS:
        try:
            connection, _ = listener.accept()
        except TimeoutError:
            idle_seconds += 1
            continue
        if os.fork() == 0:
            listener.close()
            _run_job(connection)
            return
        connection.close()
        idle_seconds = 0
    with suppress(FileNotFoundError):
        os.remove(address)  # so that a later job starts another server


def _run_job(connection: socket.socket) -> None:
    from . import task

    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    request, streams, _, _ = socket.recv_fds(connection, MAX_REQUEST_BYTES, len(STANDARD_STREAMS))
    for stream, number in zip(streams, STANDARD_STREAMS, strict=True):
        os.dup2(stream, number)
        os.close(stream)
    is_done = threading.Event()
    threading.Thread(target=_end_with_client, args=(connection, is_done), daemon=True).start()
    connection.sendall(STARTED)
    status = task.main(*os.fsdecode(request).split(" ", 1))
    is_done.set()
    connection.sendall(bytes([status]))


def _end_with_client(connection: socket.socket, is_done: threading.Event) -> None:
    """Snakemake cancels a job by killing the client, which closes the connection."""
    with suppress(OSError):
        connection.recv(1)
    if not is_done.is_set():
        os._exit(1)


if __name__ == "__main__":
    _serve(socket.socket(fileno=os.dup(sys.stdin.fileno())))
