"""Accuracy of linking and of telling namesakes apart, through the real commands."""

import resource
import shutil
import tempfile
from pathlib import Path

from tests.conftest import SHARED
from tests.support.catalogue import Catalogue
from tests.support.persons import HALVES, gutenberg_catalogue, linking_figures, yale_figures


def _cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        dated, undated, yale = (Catalogue(Path(scratch) / name) for name in ("dated", "undated", "yale"))
        gutenberg_catalogue(dated, SHARED)
        shutil.copytree(dated.data / "hubs", undated.data / "hubs")
        gutenberg_catalogue(undated, SHARED, "gutenberg-nodates")

        print("data               half          cases  accepted  precision  recall  first 3")
        timings = []
        for name, catalogue in (("gutenberg", dated), ("gutenberg-nodates", undated)):
            figures = linking_figures(catalogue, SHARED, name)
            for half in HALVES:
                cases, accepted, precision, recall, listed = figures[half]
                shown = "n/a" if precision is None else f"{precision:.3f}"
                print(f"{name:<19}{half:<13}{cases:>6}{accepted:>10}{shown:>11}{recall:>8.3f}{listed:>9.3f}")
            before = _cpu_seconds()
            catalogue.run("link")
            timings.append(f"{name} {(_cpu_seconds() - before) / figures['all'].headings * 1e6:.0f} µs")
        for half, (rows, precision, recall) in yale_figures(yale, SHARED).items():
            print(f"{'yale-namesakes':<19}{half:<13}{rows:>6}{'':>10}{precision:>11.3f}{recall:>8.3f}")
        print(f"\nCPU time of `nasc link` for each heading, start-up included: {', '.join(timings)}")


if __name__ == "__main__":
    main()
