"""How fast `nasc graph` loads real records, and brings the graph up to date after a daily file."""

import os
import subprocess
import tempfile
import time
from pathlib import Path

from core.graph.generation import current
from tests.conftest import SHARED
from tests.support.catalogue import NASC, Catalogue

CATALOGUE = ("gpo-places-*.mrc.gz", "watson-*.mrc.gz", "arabic-collections-*.mrc.gz")
DAILY = "gpo-updating-databases.mrc.gz"


def _measure(name: str, catalogue: Catalogue, before: int) -> int:
    start = time.perf_counter()
    process = subprocess.Popen([*NASC, "graph"], env=catalogue.environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds, cpu = time.perf_counter() - start, usage.ru_utime + usage.ru_stime
    assert status == 0
    triples = current(catalogue.data).summary.triples
    added = triples - before
    figures = f"{added:>11,}{seconds:>9.1f}{cpu:>8.1f}{added / seconds:>11,.0f}{added / cpu:>11,.0f}"
    print(f"{name:<8}{figures}{usage.ru_maxrss / 1024:>9,.0f}")
    return triples


def main() -> None:
    folder = SHARED / "marc" / "bib"
    with tempfile.TemporaryDirectory() as scratch:
        catalogue = Catalogue(Path(scratch))
        loaded = catalogue.index(*(path for pattern in CATALOGUE for path in sorted(folder.glob(pattern))))
        print(f"{loaded['added']:,} records; times include start-up, conversion, dumps and checks")
        print("            triples  seconds   CPU s  triples/s  per CPU s  peak MB")
        triples = _measure("build", catalogue, 0)
        catalogue.index(folder / DAILY)
        _measure("update", catalogue, triples)


if __name__ == "__main__":
    main()
