"""Real processes, each command in a session of its own so that all it leaves can be found. Linux only."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).parents[2]
PATIENCE_SECONDS = 120
# So that a test run that is itself killed leaves no server behind.
_TIED_TO_THIS_PROCESS = "setpriv --pdeathsig TERM" if shutil.which("setpriv") else ""
# Under nohup or in the background a test run ignores these, and so would all that it starts.
_HEEDING_SIGNALS = "env --default-signal=HUP,INT"


def wait_for(condition, what, every_seconds=0.05):
    """Gives the condition's first true value."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        time.sleep(every_seconds)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def is_alive(pid):
    return _session_of(pid) is not None


def procfile():
    return dict(line.split(": ", 1) for line in (ROOT / "Procfile").read_text().splitlines())


class Process:
    """A shell line, run from the checkout with none of this shell's settings. Its output goes to `log`."""

    def __init__(self, line, variables, log):
        self.log = log
        with log.open("ab") as output:
            self._popen = subprocess.Popen(
                f"exec {_TIED_TO_THIS_PROCESS} {_HEEDING_SIGNALS} {line}",
                shell=True,
                cwd=ROOT,
                env=_environment() | variables,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                start_new_session=True,
            )
        self.pid = self._popen.pid
        self._all_ended = False

    @property
    def output(self):
        return self.log.read_text(errors="replace")

    @property
    def running(self):
        return self._popen.poll() is None

    def family(self):
        """It and its descendants, orphaned or not, that are alive."""
        if self._all_ended:  # its id may be another's by now
            return []
        pids = (int(entry.name) for entry in Path("/proc").glob("[0-9]*"))
        return [pid for pid in pids if _session_of(pid) == self.pid]

    def signal(self, signum):
        self._popen.send_signal(signum)

    def exit_status(self):
        """Once it has ended, and so has all that it started."""
        status = self._popen.wait(PATIENCE_SECONDS)
        wait_for(lambda: not self.family(), "the orphans to end")
        self._all_ended = True
        return status

    def kill_all(self):
        while family := self.family():
            for pid in family:
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)
        self._popen.wait()
        self._all_ended = True


def _session_of(pid):
    try:
        state, _parent, _group, session, *_ = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    except (FileNotFoundError, ProcessLookupError):
        return None
    return None if state in "ZX" else int(session)


def _environment():
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("SICLI_")}
    return inherited | {
        "DATABASE_URL": "",
        "NO_PROXY": "127.0.0.1",
        "PATH": os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]]),
        # Without cached bytecode, each process takes three times as long to start.
        "PYTHONDONTWRITEBYTECODE": "",
    }
