"""The processor time that mapping takes for each real record, beside pymarc's bare read of the same."""

import gc
import time
from collections import Counter
from itertools import islice

import pymarc

from benchmarks.measure import SHARED
from core.files import members
from indexer import marc
from indexer.mapping import Mapper, identify

BATCH = 500


def main() -> None:
    gc.set_threshold(50_000, 20, 100)  # as in the indexer's workers
    mapper = Mapper(None, "default")
    seconds: Counter[str] = Counter()
    count = 0
    paths = sorted(SHARED.glob("marc/bib/*.mrc*"))
    raws = (raw for path in paths for member in members(path) for raw in marc.split(member))
    # The two take turns, so that a busy machine slows both alike.
    while batch := list(islice(raws, BATCH)):
        records = [marc.parse(raw.syntax, raw.data)[0] for raw in batch]
        start = time.process_time()
        for record in records:
            mapper.map(record, identify(record))
        mapped = time.process_time()
        for raw in batch:
            next(pymarc.MARCReader(raw.data, hide_utf8_warnings=True, utf8_handling="replace"), None)
        seconds.update(
            {"nasc, identify and map": mapped - start, "pymarc, read": time.process_time() - mapped}
        )
        count += len(batch)
    print(f"{count:,} records")
    for name, total in seconds.items():
        print(f"{name:24} {total / count * 1e6:5.0f} µs a record")


if __name__ == "__main__":
    main()
