"""Start kernels that have loaded the libraries already, which spares each notebook two seconds.

This file runs as a server: it imports the libraries once, and forks a copy of itself for each
kernel. The copy runs the same start-up code as any kernel. Only Linux forks safely, so on other
systems the kernels start as usual.
"""

import atexit
import gc
import json
import os
import runpy
import signal
import subprocess
import sys
import threading
import time
from contextlib import contextmanager, nullcontext, suppress
from functools import cache
from importlib import import_module
from unittest.mock import patch

import psutil

LIBRARIES = ["IPython", "ffss.lesson", "joblib", "jupyter_client", "matplotlib.pyplot", "pandas",
             "scipy.stats", "statsmodels.api", "statsmodels.formula.api"]  # fmt: skip
ONE_AT_A_TIME = threading.Lock()


@contextmanager
def warm_kernels():
    """Let the kernels that start during the block be forked from the server."""
    launcher = "jupyter_client.provisioning.local_provisioner.launch_kernel"
    with patch(launcher, Forked) if sys.platform == "linux" else nullcontext():
        yield


@cache
def server():
    as_in_a_kernel = {
        "OPENBLAS_NUM_THREADS": "1",
        "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    }
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    process = subprocess.Popen(
        [sys.executable, "-P", __file__], env=os.environ | as_in_a_kernel, **pipes
    )
    atexit.register(process.communicate)  # it ends when its input does
    return process


class Forked:
    """A forked kernel, with as much of `subprocess.Popen` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, command, *, env, stderr=None, cwd=None, **_):
        log = f"/proc/{os.getpid()}/fd/{stderr.fileno()}" if stderr else os.devnull
        request = [command, dict(env), str(cwd or os.getcwd()), log]
        with ONE_AT_A_TIME:
            print(json.dumps(request), file=server().stdin, flush=True)
            self.pid = int(server().stdout.readline())

    def poll(self):
        """None while it runs, and then 0. Only the server could learn the real exit code."""
        return None if psutil.pid_exists(self.pid) else 0

    def wait(self):
        while self.poll() is None:
            time.sleep(0.01)
        return 0

    def send_signal(self, number):
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)


def serve():
    """Fork for each request. Returns in the copy, with its request; or with None at the end."""
    signal.signal(signal.SIGCHLD, signal.SIG_IGN)  # so that an ended kernel vanishes
    for line in sys.stdin:
        if os.fork() == 0:
            os.setsid()  # before Jupyter learns of it, as Jupyter signals its whole group
            print(os.getpid(), flush=True)
            signal.signal(signal.SIGCHLD, signal.SIG_DFL)
            return json.loads(line)
    return None


def become_kernel(command, environment, folder, log):
    """Do what `python -c CODE ARGUMENTS` or `python -m MODULE ARGUMENTS` would do."""
    import numpy as np

    np.random.seed()  # or all copies would draw the same numbers
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    for stream in 1, 2:
        os.dup2(os.open(log, os.O_WRONLY | os.O_APPEND), stream)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(environment, JPY_PARENT_PID=str(os.getppid()))
    _python, option, program, *arguments = command
    sys.argv = [option, *arguments]
    if option == "-m":
        runpy.run_module(program, run_name="__main__")
    else:
        exec(program, {"__name__": "__main__"})


if __name__ == "__main__":
    import ffss

    gc.disable()
    for library in LIBRARIES:
        import_module(library)
    ffss.gats(ffss.case_study(), patience=2)  # loads the compiled decoder
    gc.freeze()
    gc.enable()
    if request := serve():
        become_kernel(*request)
