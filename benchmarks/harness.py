"""Times whole processes and reads their peak memory. It needs a Unix."""

import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
import venv
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

_RSS_UNIT = 1 if sys.platform == "darwin" else 1024
# Every process gets cached bytecode, as it has in an ordinary installation.
_ENVIRONMENT = {
    **os.environ,
    "PYTHONDONTWRITEBYTECODE": "",
    "PYTHONPYCACHEPREFIX": str(Path(tempfile.gettempdir()) / "sicli-benchmarks-bytecode"),
}


@dataclass(frozen=True, slots=True)
class Measurement:
    seconds: float
    cpu_seconds: float
    peak_bytes: int


def measure(command: Command, *, repeats: int = 3, exit_status: int = 0) -> Measurement:
    return typical([run(command, exit_status) for _ in range(repeats)])


def typical(runs: Sequence[Measurement]) -> Measurement:
    """Median times and the highest peak."""
    return Measurement(
        statistics.median(each.seconds for each in runs),
        statistics.median(each.cpu_seconds for each in runs),
        max(each.peak_bytes for each in runs),
    )


def run(command: Command, exit_status: int = 0) -> Measurement:
    """A child's peak is never below its parent's size: keep that small."""
    with tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, env=_ENVIRONMENT)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        errors.seek(0)
        # A crash may exit as a rejection does, but never quietly.
        if (said := errors.read().decode(errors="replace")) or process.returncode != exit_status:
            raise RuntimeError(f"{command} exited with {process.returncode}: {said[-2000:]}")
    return Measurement(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * _RSS_UNIT)


def environment(folder: Path, *requirements: str) -> Path:
    """The Python of a virtual environment that holds those packages. It is made once."""
    python, stamp = folder / "bin" / "python", folder / "installed.txt"
    if not stamp.exists() or stamp.read_text() != " ".join(requirements):
        venv.create(folder, with_pip=True, clear=True)
        subprocess.run(
            [python, "-m", "pip", "install", "--quiet", *requirements], check=True, stdout=sys.stderr
        )
        stamp.write_text(" ".join(requirements))
    return python


def installed_version(python: Path, package: str) -> str:
    script = f"from importlib.metadata import version; print(version({package!r}))"
    return subprocess.run([python, "-c", script], check=True, capture_output=True, text=True).stdout.strip()


def machine() -> str:
    memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 1e9
    system = f"{platform.system()} {platform.machine()}"
    return f"{os.cpu_count()} cores, {memory:.0f} GB, {system}, Python {platform.python_version()}"


def markdown_table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
