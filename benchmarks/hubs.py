"""`nasc hub add` against rdflib's parsing of the same N-Triples, and the memory that it takes."""

import argparse
import gzip
import random
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import NASC, SHARED, run

HUB = SHARED / "persons" / "benchmark" / "hub.nt.gz"
RDFLIB = "import gzip, sys, rdflib; rdflib.Graph().parse(gzip.open(sys.argv[1]), format='nt')"


def write_copies(lines: list[bytes], copies: int, target: Path) -> None:
    """The hub several times over, each copy with its own URIs."""
    with gzip.open(target, "wb", compresslevel=1) as file:
        for copy in range(copies):
            suffix = b"_(%d)> " % copy if copy else b"> "
            file.write(b"".join(line.replace(b"> ", suffix, 1) for line in lines))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tenfold", action="store_true", help="also prepare ten times as much")
    parser.add_argument("--shuffled", action="store_true", help="also prepare the lines in random order")
    parser.add_argument("--hub", type=Path, default=HUB, help="gzipped N-Triples")
    options = parser.parse_args()
    with gzip.open(options.hub) as file:
        lines = file.readlines()
    baseline = run([sys.executable, "-c", RDFLIB, options.hub])
    print(
        f"{'':24}{'statements':>12}{'seconds':>9}{'a second':>10}{'x rdflib':>10}{'peak MB':>9}{'hub MB':>8}"
    )

    def report(what: str, statements: int, seconds: float, peak: int, size: str = "") -> None:
        rate = statements / seconds
        ratio = rate * baseline.seconds / len(lines)
        print(f"{what:24}{statements:12,}{seconds:9.1f}{rate:10,.0f}{ratio:10.1f}{peak / 1e6:9,.0f}{size:>8}")

    def add(what: str, dump: Path, statements: int) -> None:
        with tempfile.TemporaryDirectory() as data:
            measured = run([*NASC, "hub", "add", "hub", dump, "--data", data])
            size = Path(data, "hubs", "hub.sqlite").stat().st_size
        report(what, statements, measured.seconds, measured.peak_bytes, f"{size / 1e6:,.0f}")

    report("rdflib parse", len(lines), baseline.seconds, baseline.peak_bytes)
    add("nasc hub add", options.hub, len(lines))
    with tempfile.TemporaryDirectory() as folder:
        dump = Path(folder, "hub.nt.gz")
        if options.tenfold:
            write_copies(lines, 10, dump)
            add("  ten times as much", dump, 10 * len(lines))
        if options.shuffled:
            random.Random(1).shuffle(lines)
            write_copies(lines, 1, dump)
            add("  lines shuffled", dump, len(lines))


if __name__ == "__main__":
    main()
