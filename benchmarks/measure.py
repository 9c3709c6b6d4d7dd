"""Timing a command, and watching the memory of all its processes."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

SHARED = Path(__file__).resolve().parents[2] / "shared" / "data"
NASC = [sys.executable, "-m", "nasc"]


class Measured(NamedTuple):
    seconds: float
    peak_bytes: int
    output: str = ""


def resident(process: psutil.Process) -> int:
    """The resident memory of a process and its descendants. Pages that they share count more than once."""
    total = 0
    with suppress(psutil.NoSuchProcess):
        for each in (process, *process.children(recursive=True)):
            with suppress(psutil.NoSuchProcess):
                total += each.memory_info().rss
    return total


def run(command, env=None, cwd=None, poll=0.1) -> Measured:
    """Run a command to its end; `env` adds to the environment."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = psutil.Popen(
            [str(part) for part in command],
            env={**os.environ, **(env or {})},
            cwd=cwd,
            stdout=output,
            stderr=errors,
        )
        peak = 0
        while process.poll() is None:
            peak = max(peak, resident(process))
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                process.wait(poll)
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"{command} failed:\n{errors.read().decode()[-2000:]}")
        return Measured(seconds, peak, output.read().decode(errors="replace"))
