"""Small documents, and graphs built straight from them."""

import gzip

from core.graph.building import build
from core.graph.generation import current
from core.graph.ledger import Part, part_of
from core.rdf import statements

PORTRAIT = {"@id": "https://pictures.example/a.jpg", "credit": "A. Painter"}


def person(id_, **keys):
    return {"@id": f"/resource/person/{id_}", "@type": ["Person"], "label": f"Person {id_}", **keys}


def book(id_, author="a", **keys):
    reference = {"@id": f"/resource/person/{author}", "label": f"Person {author}"}
    return {
        "@id": f"/resource/bib/{id_}",
        "@type": ["BibliographicResource", "Book"],
        "label": f"Book {id_}",
        "creator": [reference],
        "contribution": [{"agent": {"@id": reference["@id"]}, "role": ["author"]}],
        "record": {"@id": f"/data/bib/{id_}#record", "identifier": id_},
        **keys,
    }


def build_from(settings, revision, documents=(), gone=(), origin="test"):
    """Build a generation in which these documents have changed and these keys are gone."""
    said = statements(documents, settings.uri_root)
    parts = [part_of(d["@id"].removeprefix("/resource/"), s) for d, s in zip(documents, said, strict=True)]
    return build(settings, origin, revision, lambda since: [*parts, *map(Part, gone)], full=False)


def dumped(settings):
    """The lines of all the served dumps."""
    generation = current(settings.data)
    files = [generation.dumps / dump.file for dump in generation.summary.dumps.values()]
    return sorted(line for file in files for line in gzip.decompress(file.read_bytes()).splitlines())
