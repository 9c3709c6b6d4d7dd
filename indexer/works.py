"""Clustering editions and translations into works.

Each record gets a work heading. In it `name` is the work's title folded, `qualifier` and `birth` are the
author's, `fuller` is the folded subtitle, and `originals` are the record's other titles for the work.
`dates` is "uniform" where a cataloguer supplied the title.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from rapidfuzz.distance import Levenshtein

from core.headings import Heading, Identity
from core.model import Document, hashed_key
from core.text.fold import fold, words
from enrich.persons.names import block_of

_UNIFORM = "uniform"
_ARTICLES = frozenset("the a an der die das ein eine le la les el los las il lo het na al".split())
_LINKING_WORDS = frozenset("and et und agus".split())
# A title made of these words alone says what kind of thing it is, and not which.
_GENERIC = frozenset(
    """annual report reports bulletin newsletter journal proceedings transactions catalog catalogue papers
    minutes hearing hearings yearbook handbook guide manual index untitled map maps plan atlas works work
    poems poem poetry verse verses plays novels essays letters correspondence stories short tales speeches
    sermons songs writings prose diaries memoirs lectures paintings drawings prints sculpture photographs
    selections selected collected complete new recent other early later last of laws treaties etc music
    werke gedichte briefe erzahlungen novellen schriften gesammelte samtliche ausgewahlte oeuvres poesies
    poemes lettres choisies completes obras poesias completas opere danta filiocht scealta diwan""".split()
)
# Each of these is the only one of its kind, whatever it is called.
_UNIQUE_FORMATS = frozenset({"manuscript", "archive", "image", "object"})
_MEDIA = {"video": "film", "music": "music", "score": "music", "map": "map", "software": "software"}
_SHORTEST_MISSPELT_WORD = 7


def title_key(title: str) -> str:
    """A title as compared: folded, without its article, and with `and` and `&` alike."""
    parts = [word for word in words(title) if word not in _LINKING_WORDS]
    return " ".join(parts[1:] if len(parts) > 1 and parts[0] in _ARTICLES else parts)


def _is_generic(key: str) -> bool:
    return all(word in _GENERIC or word.isdigit() for word in key.split())


def work_heading(document: Document, author: Heading | None) -> Heading | None:
    """How a record names its work; None where it says too little to be sure of any other edition."""
    kind = document.get("format", ["book"])[0]
    if kind in _UNIQUE_FORMATS:
        return None
    proper = document.get("titleProper") or document.get("title", "")
    own, whole = title_key(proper), title_key(document.get("title", ""))
    medium = _MEDIA.get(kind, "")
    uniform = document.get("uniformTitle", "")
    if (key := title_key(uniform)) and not _is_generic(key) and "selections" not in key:
        return _heading(uniform, key, author, medium, uniform=True, others=[own])
    if _is_generic(whole):
        return None
    if author and author.type == "person" and not _is_generic(own):
        return _heading(proper, own, author, medium, subtitle=whole.removeprefix(own).strip())
    # Bodies and nameless authors reuse titles for different things, so the year must agree too.
    if "year" in document and (author or whole.count(" ") >= 3):
        return _heading(document["title"], f"{whole} {document['year']}", author, medium)
    return None


def authorised_work(preferred: Heading, variants: Iterable[Heading]) -> Heading:
    """The work heading for a uniform title's authority record."""
    name = ",".join(part for part in preferred.qualifier.split(",") if not any(map(str.isdigit, part)))
    author = Heading("person", name, "", "", block_of(name), name=name) if name else None
    others = [title_key(variant.name) for variant in variants]
    return _heading(preferred.name, title_key(preferred.name), author, "", uniform=True, others=others)


def _heading(
    label: str,
    key: str,
    author: Heading | None,
    medium: str,
    *,
    uniform: bool = False,
    subtitle: str = "",
    others: Iterable[str] = (),
) -> Heading:
    by_person = author is not None and author.type == "person"
    name = "" if author is None else fold(author.name) if by_person else author.form
    return Heading(
        type="work",
        label=label,
        key="",
        form=f"{name}|{medium}",
        # A person's titles meet in one block, so that translations and misspellings can be seen.
        block=f"{name}|{medium}" if by_person else f"{name}|{medium}|{key}",
        name=key,
        fuller=subtitle,
        birth=author.birth if author else None,
        dates=_UNIFORM if uniform else "",
        originals=tuple(sorted({other for other in others if other != key and not _is_generic(other)})),
    )


def cluster(records: Mapping[Heading, int], authorised: Iterable[Heading] = ()) -> list[Identity]:
    """The works in one block, given how many records have each heading. A lone record has no work."""
    kept = set(authorised)
    births = {heading.birth for heading in records} - {None}
    authors: dict[int | None, list[Heading]] = defaultdict(list)
    for heading in records:
        authors[heading.birth if len(births) > 1 else None].append(heading)
    return [
        Identity(heading, hashed_key("work", heading.form, str(birth or ""), title))
        for birth, headings in authors.items()
        for title, members in _by_title(headings, records).items()
        if sum(records[member] for member in members) > 1 or kept.intersection(members)
        for heading in members
    ]


def _by_title(headings: Sequence[Heading], records: Mapping[Heading, int]) -> dict[str, list[Heading]]:
    counts: Counter[str] = Counter()
    for heading in headings:
        if heading.dates == _UNIFORM:
            counts[heading.name] += records[heading]
    standard: list[str] = []
    for title in sorted(counts, key=lambda title: (-counts[title], title)):
        if _spelt_as(title, standard) not in standard:
            standard.append(title)
    translations = defaultdict(set)
    for heading in headings:
        for title in heading.originals:
            translations[title].add(_spelt_as(heading.name, standard))

    groups = defaultdict(list)
    for heading in headings:
        title = _spelt_as(heading.name, standard)
        if title not in standard:
            sources = translations.get(_spelt_as(title, sorted(translations)), ())
            title = next(iter(sources)) if len(sources) == 1 else title
        groups[title].append(heading)
    for title, members in list(groups.items()):
        # One title with different subtitles, and never without: volumes of a series, not editions.
        if title not in standard and all(member.fuller for member in members):
            del groups[title]
            for member in members:
                groups[f"{title} {member.fuller}"].append(member)
    return groups


def _spelt_as(title: str, known: Sequence[str]) -> str:
    """The known title that this one equals or misspells, or else itself."""
    return title if title in known else next((other for other in known if _misspells(title, other)), title)


def _misspells(one: str, other: str) -> bool:
    if Levenshtein.distance(one, other, score_cutoff=1) != 1 or one.count(" ") != other.count(" "):
        return False
    first, second = next(pair for pair in zip(one.split(), other.split(), strict=True) if pair[0] != pair[1])
    # Iceland and Ireland differ by one letter too, so the start of the word must hold.
    return first.isalpha() and len(second) >= _SHORTEST_MISSPELT_WORD and first[:3] == second[:3]


def expression_of(work_address: str, document: Document) -> str:
    """The address of the expression that a publication embodies: its work, in its language."""
    return f"{work_address}#{document.get('language', ['und'])[0]}"


def work_title(records: Mapping[Heading, int]) -> str:
    """What a work is called: its commonest uniform title, or else its commonest title."""
    votes: Counter[tuple[bool, str]] = Counter()
    for heading, count in records.items():
        votes[heading.dates == _UNIFORM, heading.label] += count
    return max(votes, key=lambda vote: (vote[0], votes[vote], vote[1]))[1]


def describe_work(work: Document, editions: Sequence[Document]) -> Document:
    """What its editions, in key order, add to a work."""
    title = work["label"]
    others = {title_key(name): name for edition in reversed(editions) if (name := edition.get("titleProper"))}
    others.pop(title_key(title), None)
    languages = {expression_of(work["@id"], edition): edition.get("language", [])[:1] for edition in editions}
    creators = [edition["creator"][0] for edition in editions if "creator" in edition]
    votes = Counter(creator["@id"] for creator in creators)
    return {
        "title": title,
        "otherNames": [{"@value": name} for name in sorted(others.values())],
        "creator": sorted(creators, key=lambda creator: -votes[creator["@id"]])[:1],
        "year": min((edition["year"] for edition in editions if "year" in edition), default=None),
        "expressions": [
            {"@id": id_, "@type": ["Expression"], "label": title} | ({"language": codes} if codes else {})
            for id_, codes in sorted(languages.items())
        ],
    }
