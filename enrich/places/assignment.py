"""Choosing among scored pairs: one target for a place, and one place for a target."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from core.links import Status
from enrich.places.rules import DefaultRule
from enrich.places.scoring import Verdict

MAX_CANDIDATES = 3
"""How many doubtful targets in one hub a place offers for review."""


class Pair(NamedTuple):
    key: str
    uri: str
    verdict: Verdict


def best_first(pairs: Iterable[Pair]) -> list[Pair]:
    # The shorter of two URIs has the lower number.
    return sorted(pairs, key=lambda pair: (-pair.verdict.points, pair.key, len(pair.uri), pair.uri))


def best_for_each(pairs: Iterable[Pair]) -> Iterator[tuple[Pair, Status]]:
    """The paper's way: each place takes its best target, whoever else has it."""
    linked = set()
    for pair in best_first(pairs):
        if pair.key not in linked:
            linked.add(pair.key)
            yield pair, "accepted"


def one_to_one(pairs: Iterable[Pair], rule: DefaultRule) -> Iterator[tuple[Pair, Status]]:
    """Accept the best pairs that have no close rival. Offer the doubtful for review, and drop the beaten."""
    ordered = best_first(pairs)
    sharing: dict[str, list[Pair]] = defaultdict(list)
    for pair in ordered:
        sharing[pair.key].append(pair)
        sharing[pair.uri].append(pair)
    taken: set[str] = set()
    contested: set[str] = set()
    doubtful = []
    for pair in ordered:
        ends = {pair.key, pair.uri}
        if ends & taken:
            continue
        rivalled = bool(ends & contested) or any(
            other is not pair
            and other.verdict.points > pair.verdict.points - rule.margin
            and not taken.intersection((other.key, other.uri))
            for end in ends
            for other in sharing[end]
        )
        if pair.verdict.score >= rule.accept and not rivalled:
            taken |= ends
            yield pair, "accepted"
        else:
            contested |= ends
            doubtful.append(_with(pair, "Another candidate is about as good") if rivalled else pair)
    offered: dict[str, int] = defaultdict(int)
    for pair in doubtful:
        offered[pair.key] += 1
        if offered[pair.key] <= MAX_CANDIDATES:
            yield pair, "review"


def _with(pair: Pair, sentence: str) -> Pair:
    return pair._replace(verdict=pair.verdict._replace(evidence=(*pair.verdict.evidence, sentence)))
