"""The dataset's description in VoID, and its dumps."""

from typing import Final

from flask import Blueprint, Response, send_file

from core.gazetteers import HOSTS, SOURCES
from core.graph.addresses import moved_dump
from core.graph.generation import Generation, Summary, current
from core.model import RESOURCE, Document, address_of
from core.rdf import prefixes
from core.vocabulary import vocabulary
from portal import display
from portal.api.compression import gzipped
from portal.api.jsonld import respond
from portal.api.negotiation import RDF_FORMS, choose
from portal.api.problems import Problem
from portal.context import base_url, settings

blueprint = Blueprint("void", __name__)

VOID_PATH: Final = "/.well-known/void"
VOID_FORMS: Final = ("turtle", *(form for form in RDF_FORMS if form != "turtle"))
DATASET: Final = f"{VOID_PATH}#dataset"
_NOT_EVALUATED: Final = "http://rightsstatements.org/vocab/CNE/1.0/"
"""Stands for the licence until the library names one: only it can grant rights in its data."""
_GZIP: Final = "application/gzip"


def served_graph() -> Generation:
    if generation := current(settings().data):
        return generation
    raise Problem(503, "The graph has not been built yet; `nasc graph` builds it.")


def credit_graph() -> None:
    """Have a page that offers the graph's data show the attributions that it owes."""
    if generation := current(settings().data):
        display.credited().update(_gazetteers_in(generation.summary))


def _gazetteers_in(summary: Summary) -> list[str]:
    """Those whose places the graph holds or is linked to."""
    return sorted({HOSTS[one.host] for one in summary.link_sets if one.host in HOSTS})


@blueprint.get(VOID_PATH)
def description() -> Response:
    base = base_url()
    dataset: Document = {
        "@id": DATASET,
        "@type": ["void:Dataset"],
        "title": settings().site_name,
        "foaf:homepage": {"@id": "/"},
        "licence": settings().licence or _NOT_EVALUATED,
        "void:uriSpace": base + RESOURCE,
        "void:vocabulary": [{"@id": iri.removesuffix("#")} for iri in prefixes(base).values()],
    }
    if generation := current(settings().data):
        dataset |= _contents(generation.summary, base)
    document = {"@id": VOID_PATH, "@type": ["void:DatasetDescription"], "primaryTopic": dataset}
    return respond(document, choose(VOID_FORMS))


@blueprint.get("/dumps/<name>")
def dump(name: str) -> Response:
    generation = served_graph()
    summary = generation.summary
    if name not in [one.file for one in summary.dumps.values()] + [one.file for one in summary.link_sets]:
        raise Problem(404, f"There is no such dump; {VOID_PATH} lists them.")
    path = (generation.dumps / name).resolve()
    if summary.base_url == base_url():
        return send_file(path, _GZIP, as_attachment=True)
    return Response(gzipped(moved_dump(path, summary.base_url, base_url())), content_type=_GZIP)


def _contents(summary: Summary, base: str) -> Document:
    types = vocabulary().types
    parts = [
        {
            "@id": f"{VOID_PATH}#{name}",
            "@type": ["void:Dataset"],
            "title": types[name].title if name in types else "What is said of outside things",
            "void:triples": one.triples,
            "void:dataDump": {"@id": f"/dumps/{one.file}"},
        }
        for name, one in summary.dumps.items()
    ]
    link_sets = [
        {
            "@id": f"{VOID_PATH}#{one.file.removesuffix('.nt.gz')}",
            "@type": ["void:Linkset"],
            "title": f"Links to {one.host}",
            "void:subjectsTarget": {"@id": DATASET},
            "void:objectsTarget": {
                "@id": f"{VOID_PATH}#at-{one.host}",
                "@type": ["void:Dataset"],
                "title": one.host,
            },
            "void:linkPredicate": {"@id": one.predicate},
            "void:triples": one.triples,
            "void:dataDump": {"@id": f"/dumps/{one.file}"},
        }
        for one in summary.link_sets
    ]
    owed = [SOURCES[name] for name in _gazetteers_in(summary)]
    return ({"sources": owed} if owed else {}) | {
        "created": summary.created,
        "modified": summary.modified,
        "void:sparqlEndpoint": {"@id": "/sparql"},
        "void:triples": summary.triples,
        "void:entities": sum(one.entities for one in summary.dumps.values()),
        "void:exampleResource": [{"@id": address_of(key)} for key in summary.examples],
        "void:dataDump": [part["void:dataDump"] for part in parts],
        "void:classPartition": [
            {"void:class": {"@id": iri.replace(summary.base_url, base)}, "void:entities": count}
            for iri, count in summary.classes.items()
        ],
        "void:subset": parts + link_sets,
    }
