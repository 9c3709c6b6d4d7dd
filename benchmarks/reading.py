"""The cost of reading a record in each syntax, and how often an undeclared code page is noticed."""

import sys
import time
from collections import Counter
from pathlib import Path

from core.files import members
from indexer.marc import Raw, parse, split
from indexer.marc.charsets import decode_fields

TIMED = {
    "ISO 2709, UTF-8": "gpo-changed-2026-05.mrc.gz",
    "ISO 2709, UTF-8, Arabic": "arabic-collections-columbia.mrc.gz",
    "ISO 2709, MARC-8, ASCII": "gpo-nistir-marc8.mrc.gz",
    "ISO 2709, MARC-8, accents": "virginia-general-marc8.mrc.gz",
    "MARCXML": "temple-alma-export.xml.gz",
    "Mnemonic": "watson-art-history-timeline.mrk.gz",
}


def raws_in(path: Path) -> list[Raw]:
    return [raw for member in members(path) for raw in split(member)]


def microseconds(path: Path) -> tuple[float, float]:
    """CPU time a record to unpack and split a file, and to parse."""
    start = time.process_time()
    raws = raws_in(path)
    middle = time.process_time()
    for raw in raws:
        parse(raw.syntax, raw.data)
    return (middle - start) / len(raws) * 1e6, (time.process_time() - middle) / len(raws) * 1e6


def code_pages(folder: Path) -> Counter[str]:
    """Each record that has accents and fits Windows-1252 is put into it, and declared to be MARC-8."""
    outcomes: Counter[str] = Counter()
    for raw in raws_in(folder):
        record, notes = parse(raw.syntax, raw.data)
        if record.leader[9] == " " and raw.syntax == "iso2709" and not raw.data.isascii():
            guessed = any(note.kind == "encoding-guessed" for note in notes)
            outcomes["As exported: taken for a code page" if guessed else "As exported: not so taken"] += 1
        tags, texts = map(list, zip(*record.fields, strict=True))
        try:
            bodies = [text.encode("cp1252") for text in texts]
        except UnicodeEncodeError:
            continue
        if not (data := b"\x1e".join(bodies)).isascii():
            notes = []
            right = decode_fields(data, "", tags, bodies, None, notes) == texts
            outcomes[f"Windows-1252: {'right' if right else 'wrong, with a note' if notes else 'wrong'}"] += 1
    return outcomes


def main(folder: Path) -> None:
    print(f"{'µs of CPU a record':28}{'split':>7}{'parse':>7}")
    for label, name in TIMED.items():
        splitting, parsing = min((microseconds(folder / name) for _ in range(3)), key=sum)
        print(f"{label:28}{splitting:7.0f}{parsing:7.0f}")
    print()
    for outcome, count in sorted(code_pages(folder).items()):
        print(f"{outcome:36}{count:6}")


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared/data/marc/bib")
