"""Timing a command, and watching the memory of all its processes."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor, wait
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


def run(command, env=None, cwd=None) -> Measured:
    """Run a command to its end; `env` adds to the environment."""
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        start = time.perf_counter()
        process = subprocess.Popen(
            [str(part) for part in command],
            env={**os.environ, **(env or {})},
            cwd=cwd,
            stdout=output,
            stderr=errors,
        )
        watched, peak = psutil.Process(process.pid), 0
        with ThreadPoolExecutor(1) as waiter:
            ended = waiter.submit(process.wait)
            # Seldom, since looking takes processor time from a command that uses every core.
            while wait([ended], timeout=0.5).not_done:
                peak = max(peak, resident(watched))
        seconds = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode:
            raise RuntimeError(f"{command} failed:\n{errors.read().decode()[-2000:]}")
        return Measured(seconds, peak, output.read().decode(errors="replace"))
