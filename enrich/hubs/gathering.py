"""Gathering the statements that a profile wants into one record for each subject."""

from collections import defaultdict
from collections.abc import Iterable

from core.identifiers import canonical
from enrich.hubs.profiles import Profile
from enrich.hubs.statements import LINK, Record, Statement, Value, node_key

ALIAS = "alias"
"""The role of a URI that redirects to the record."""
EDITION = "edition"
"""The role of the same thing's URI in another language's edition of the hub."""
EDITION_OF = "editionOf"

_CLASSIFYING = frozenset(("type", "subclassOf"))
_LINKING = frozenset(("sameAs", "redirect", "replaces"))


def gather(statements: Iterable[Statement], profile: Profile) -> dict[str, Record]:
    """The records by key. Other statements about the same subjects may come in other calls."""
    records: defaultdict[str, Record] = defaultdict(dict)
    roles, inverse_roles, kinds = profile.roles, profile.inverse_roles, profile.kinds
    last = key = ""
    record: Record = {}
    for subject, predicate, value in statements:
        role = roles.get(predicate)
        if role is None:
            if predicate in inverse_roles and value[1] == LINK:
                records[node_key(value[0])].setdefault(inverse_roles[predicate], []).append((subject, LINK))
            continue
        if role in _CLASSIFYING and value[0] not in kinds and not _is_own_class(value[0], profile):
            continue
        if subject != last:
            last, key = subject, node_key(subject)
            record = records[key]
        if role in _LINKING:
            _link(records, key, role, _target(predicate, value, profile), profile)
        elif role in record:
            record[role].append(value)
        else:
            record[role] = [value]
    return records


def _is_own_class(iri: str, profile: Profile) -> bool:
    return bool(profile.classes) and iri.startswith(profile.classes)


def _target(predicate: str, value: Value, profile: Profile) -> str | None:
    if predicate in profile.identifiers and value[1] != LINK:
        return canonical(profile.identifiers[predicate].replace("{}", value[0].replace(" ", "")))
    return canonical(value[0])


def _link(
    records: defaultdict[str, Record], key: str, role: str, target: str | None, profile: Profile
) -> None:
    if not target or target == key:
        return

    def add(subject: str, role: str, other: str) -> None:
        records[subject].setdefault(role, []).append((other, LINK))

    if role == "sameAs" and profile.subjects.match(target) and profile.subjects.match(key):
        if profile.inner_links == "redirects":
            role = "redirect"
        elif profile.inner_links == "editions":
            for main, edition in ((key, target), (target, key)):
                if _is_edition(edition, main):
                    add(main, EDITION, edition)
                    add(edition, EDITION_OF, main)
                    return
    if role == "sameAs":
        add(key, role, target)
    else:
        old, new = (key, target) if role == "redirect" else (target, key)
        add(old, "redirect", new)
        add(new, ALIAS, old)


def _is_edition(uri: str, main: str) -> bool:
    """Whether `uri` is on a subdomain of the host of `main`, as de.dbpedia.org is of dbpedia.org."""
    return (
        uri.partition("//")[2].partition("/")[0].partition(".")[2]
        == main.partition("//")[2].partition("/")[0]
    )
