"""Starting Python programs by forking a process that has already imported torch and the like.

`python warm_start.py serve FD` is that process, and `python warm_start.py run MODULE ARGUMENT...`
stands in for `python -m MODULE ARGUMENT...`. Neither imports iqabook, so that each stage still runs
the code that is on disk when it starts.
"""

import atexit
import gc
import json
import os
import runpy
import select
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from importlib import import_module

VARIABLE = "IQABOOK_WARM_START"
PRELOADED = """
    torch torchvision pandas pydantic joblib requests scipy.stats scipy.ndimage scipy.io seaborn
    sklearn.linear_model sklearn.svm ipykernel.kernelapp ipykernel.debugger papermill ruamel.yaml
    tqdm pydantic.main pydantic.fields pydantic.types yaml
""".split()
# A forked process cannot use a GPU's driver that its parent has touched.
GPU_FILES = ("/dev/nvidiactl", "/dev/kfd", "/dev/dxg")
# Libraries read these as they are imported, so a program with other values starts cold.
READ_AT_IMPORT = ("OMP_NUM_THREADS", "MKL_NUM_THREADS", "MPLBACKEND", "ATEN_CPU_CAPABILITY")


@contextmanager
def serving(environment: Mapping[str, str]) -> Iterator[dict[str, str]]:
    """The environment for programs that may start warm. `$IQABOOK_WARM_START=0` turns that off."""
    if VARIABLE in environment or sys.platform != "linux" or any(map(os.path.exists, GPU_FILES)):
        yield dict(environment)
        return
    with tempfile.TemporaryDirectory() as folder, socket.socket(socket.AF_UNIX) as listener:
        listener.bind(path := os.path.join(folder, "start"))
        listener.listen()
        command = [sys.executable, "-P", __file__, "serve", str(listener.fileno())]
        with subprocess.Popen(
            command,
            stdin=subprocess.PIPE,
            env=environment,
            pass_fds=[listener.fileno()],
            start_new_session=True,
        ) as server:
            listener.close()  # if the server dies, programs are refused and start cold
            try:
                yield {**environment, VARIABLE: path}
            finally:
                server.kill()


def command_for(module: str) -> list[str]:
    """What to run in place of `python -m MODULE`."""
    return [sys.executable, "-P", "-S", __file__, "run", module]


def run_warm(module: str, arguments: list[str]) -> int | None:
    """The exit status of the module in a fork of the server; None if there is no fitting one."""
    request = [sys.executable, module, arguments, os.getcwd(), dict(os.environ)]
    with socket.socket(socket.AF_UNIX) as link:
        try:
            link.connect(os.environ[VARIABLE])
            socket.send_fds(link, [b"\n"], [0, 1, 2])
            link.sendall(json.dumps(request).encode() + b"\n")
            if not link.recv(1):
                return None
        except (KeyError, OSError):
            return None
        signal.signal(signal.SIGINT, lambda *_: link.send(b"!"))
        parent = os.getppid()
        while not select.select([link], [], [], 0.5)[0]:
            if os.getppid() != parent:
                return 1
        return int(link.recv(16) or 1)


def _serve(listener: socket.socket) -> str:
    """Returns only in a fork, with the module that it is to run."""
    facts = [sys.executable, *map(os.environ.get, READ_AT_IMPORT)]
    os.environ.setdefault("MPLBACKEND", "module://matplotlib_inline.backend_inline")
    os.environ["PYDEVD_DISABLE_FILE_VALIDATION"] = "1"  # or the unused debugger prints advice
    os.environ["JPY_PARENT_PID"] = "1"  # kernels are watched here, and need not watch a parent
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]  # as execute.py explains
    gc.disable()
    for name in PRELOADED:
        with suppress(ImportError):
            import_module(name)
    gc.freeze()
    gc.enable()
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        link = listener.accept()[0]
        if not os.fork():
            listener.close()
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            return _start(link, facts)
        link.close()
    os._exit(0)  # whoever started the server is gone


def _start(link: socket.socket, facts: list[str | None]) -> str:
    streams = socket.recv_fds(link, 1, 3)[1]
    with link.makefile("rb") as lines:
        python, module, arguments, folder, environment = json.loads(lines.readline())
    if facts != [python, *map(environment.get, READ_AT_IMPORT)]:
        os._exit(0)
    link.send(b"+")
    if program := os.fork():
        _watch(link, program)
    link.close()
    os.setsid()
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background server ignores it
    for number, stream in enumerate(streams):
        os.dup2(stream, number)
        os.close(stream)
    os.chdir(folder)
    earlier = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    os.environ.clear()
    os.environ.update(environment)
    given = filter(None, environment.get("PYTHONPATH", "").split(os.pathsep))
    sys.path[:] = [*given, *(path for path in sys.path if path not in earlier)]
    sys.argv[1:] = arguments
    return str(module)


def _run(module: str) -> None:
    """As `python -m` does, but without the second that it takes to dismantle torch at the end."""
    status = 1

    @atexit.register  # before the program's own, and so called after them
    def leave() -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(OSError, ValueError):
                stream.flush()
        os._exit(status)

    try:
        runpy.run_module(module, run_name="__main__", alter_sys=True)
        status = 0
    except SystemExit as end:
        status = end.code if isinstance(end.code, int) else int(end.code is not None)
        raise


def _watch(link: socket.socket, program: int) -> None:
    """Pass interrupts on, end the program if its stand-in dies, and report its exit status."""
    try:
        while not (ended := os.waitpid(program, os.WNOHANG))[0]:
            if select.select([link], [], [], 0.02)[0]:
                os.killpg(program, signal.SIGINT if link.recv(1) else signal.SIGKILL)
        link.send(str(os.waitstatus_to_exitcode(ended[1]) % 256).encode())
        os.killpg(program, signal.SIGKILL)  # any workers that it left
    finally:
        os._exit(0)


if __name__ == "__main__":
    if sys.argv[1] == "serve":
        _run(_serve(socket.socket(fileno=int(sys.argv[2]))))
    elif (status := run_warm(sys.argv[2], sys.argv[3:])) is not None:
        sys.exit(status)
    else:
        os.execv(sys.executable, [sys.executable, "-m", *sys.argv[2:]])
