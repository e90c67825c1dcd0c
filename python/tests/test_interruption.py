import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

# Once the first point's runs are done, the second's policy hangs until the file `go` exists.
SCRIPT = """
import functools, os, time
import manet_cache as mc
class Waiting(mc.Policy):
    def __init__(self, waits):
        while waits and not os.path.exists("go"):
            open("waiting", "w").close()
            time.sleep(0.05)
    def choose_victim(self, candidates):
        return candidates[0]
settings = {"network.link": "ideal", "duration": 10}
tried = [functools.partial(Waiting, waits) for waits in (False, True)]
try:
    study = mc.sweep("demo", settings, vary={"cache.policy": tried}, runs=1, jobs=1, out="study")
    print(len(study.results), "runs")
except KeyboardInterrupt:
    print("interrupted")
"""


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def processes_here():
    """Those that work in this test's folder, but for the test itself."""

    def is_here(link):
        try:
            return link.readlink() == Path.cwd()
        except OSError:
            return False

    here = {link.parent.name for link in Path("/proc").glob("[0-9]*/cwd") if is_here(link)}
    return here - {Path("/proc/self").readlink().name}


@pytest.mark.parametrize(
    ("sent", "printed"), [(signal.SIGINT, "interrupted\n"), (signal.SIGKILL, "")]
)
def test_workers_stop_and_no_finished_run_is_lost(sent, printed):
    # A test that is run in the background inherits an ignored Ctrl-C.
    listening = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    python = [sys.executable, "-c", listening + SCRIPT]
    with subprocess.Popen(python, stdout=subprocess.PIPE, text=True) as session:
        wait_until(Path("waiting").exists)
        assert len(processes_here()) == 4
        session.send_signal(sent)
        assert session.stdout.read() == printed
    wait_until(lambda: not processes_here())
    assert len(list(Path("study/runs").glob("*.json"))) == 1

    Path("go").touch()
    again = subprocess.run(python, capture_output=True, text=True, check=True)
    assert again.stdout == "2 runs\n"
    assert "1 run already done, 1 to do" in again.stderr
