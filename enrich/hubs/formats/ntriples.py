"""N-Triples and N-Quads, a line at a time.

The largest dumps come in this form, and splitting lines is several times faster than taking terms one by
one from an RDF library. A line in any unusual layout is left to the library.
"""

import re

import msgspec
from pyoxigraph import RdfFormat

from enrich.hubs.formats.pieces import Piece, Reading, text_lines
from enrich.hubs.formats.rdf import parse
from enrich.hubs.statements import LINK, Statement, Value, literal

_OBJECT = re.compile(
    r'(?:"([^"\\]*(?:\\.[^"\\]*)*)"(?:@([a-zA-Z0-9-]+)|\^\^<([^>]*)>)?|<([^>]*)>|_:(\S*[^\s.]))'
    r"(?:[ \t]+<[^>]*>)?[ \t]*\.[ \t]*"
).fullmatch
_PLAIN_TEXT = re.compile(r'"([^"\\]*)"(?:@([a-zA-Z0-9-]+))? \.').fullmatch
_json_string = msgspec.json.Decoder(str).decode


def read_ntriples(piece: Piece, reading: Reading) -> list[Statement]:
    statements: list[Statement] = []
    add = statements.append
    predicates: dict[str, str] = {}
    # Classes, years and places recur, so most of what follows a subject has been seen before.
    tails: dict[str, tuple[str, Value]] = {}
    last = subject = ""
    for number, line in enumerate(text_lines(piece, reading), piece.line):
        try:
            first, tail = line.split(None, 1)
            if first != last:
                subject = _node(first, reading)
                last = first
            if tail in tails:
                predicate, value = tails[tail]
            else:
                second, rest = tail.split(None, 1)
                predicate = predicates.get(second) or predicates.setdefault(second, _node(second, reading))
                value = plain.groups("") if (plain := _PLAIN_TEXT(rest)) else _value(rest, reading)  # type: ignore[assignment]
                tails[tail] = predicate, value
            add((subject, predicate, value))
        except ValueError:
            if line.strip() and not line.lstrip().startswith("#"):
                statements += _unusual(line, number, reading)
    return statements


def _node(term: str, reading: Reading) -> str:
    if term[0] == "<" and term.find(">") == len(term) - 1:
        return _unescaped(term[1:-1]) if "\\" in term else term[1:-1]
    if term.startswith("_:") and "<" not in term:
        return reading.blank(term[2:])
    raise ValueError(term)


def _value(term: str, reading: Reading) -> Value:
    if not (match := _OBJECT(term)):
        raise ValueError(term)
    text, language, datatype, iri, blank = match.groups()
    if text is not None:
        return literal(_unescaped(text) if "\\" in text else text, language, datatype)
    if blank:
        return reading.blank(blank), LINK
    return _unescaped(iri) if "\\" in iri else iri, LINK


def _unescaped(text: str) -> str:
    """JSON has all the common escapes; a line with another takes the slow way."""
    try:
        return _json_string(f'"{text}"')
    except msgspec.DecodeError as error:
        raise ValueError(text) from error


def _unusual(line: str, number: int, reading: Reading) -> list[Statement]:
    trial = Reading(reading.file, reading.number, reading.prefixes)
    statements = parse(line.encode() + b"\n", RdfFormat.N_QUADS, trial, number)
    if trial.faults:
        reading.fault(number, f"not an N-Triples statement: {line[:80]}")
        return []
    return statements
