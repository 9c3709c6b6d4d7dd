"""Writing a record as ISO 2709. The MARCXML writer is in core, where the portal can reach it."""

from core.errors import NascError
from core.marc import Record
from core.marcxml import to_marcxml, unicode_leader

__all__ = ["TooLong", "to_iso2709", "to_marcxml"]

MAX_FIELD = 9_999
MAX_RECORD = 99_999


class TooLong(NascError):
    """A record does not fit the digits that ISO 2709 has for lengths."""

    def __init__(self, record: Record, what: str, size: int, limit: int) -> None:
        super().__init__(
            f"record {record.first('001') or 'without 001'}: {what} is {size:,} bytes long, and binary MARC "
            f"(ISO 2709) allows at most {limit:,}; MARCXML has no such limit (--format marcxml)"
        )


def to_iso2709(record: Record) -> bytes:
    """The record in UTF-8. Raises TooLong rather than write lengths that are wrong."""
    directory, bodies, offset = [], [], 0
    for tag, text in record.fields:
        body = text.replace("\x1d", " ").replace("\x1e", " ").encode(errors="replace") + b"\x1e"
        if len(body) > MAX_FIELD:
            raise TooLong(record, f"field {tag}", len(body), MAX_FIELD)
        directory.append(f"{tag:3.3}{len(body):04}{offset:05}")
        bodies.append(body)
        offset += len(body)
    base = 24 + 12 * len(directory) + 1
    length = base + offset + 1
    if length > MAX_RECORD:
        raise TooLong(record, "the record", length, MAX_RECORD)
    leader = unicode_leader(record)
    head = f"{length:05}{leader[5:12]}{base:05}{leader[17:]}{''.join(directory)}\x1e"
    return head.encode("ascii", "replace") + b"".join(bodies) + b"\x1d"
