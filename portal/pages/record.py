"""A record's page, its MARC view and citations, and a copy's page."""

from collections.abc import Sequence

from flask import Blueprint, Response, abort, render_template

from core.marc import subfields
from core.marcxml import is_control
from core.model import Document
from core.search.request import AllOf, Is, Not, Request
from core.search.similar import similar_request
from portal import citations, display, links, maps
from portal.listing import ask, documents, lookup
from portal.pages.things import fetch, live

blueprint = Blueprint("record", __name__)

EDITIONS = 6
SIMILAR = 8


@blueprint.get("/bib/<id:id_>", merge_slashes=False)
def page(id_: str) -> str:
    key = f"bib/{id_}"
    found = live(key)
    document = found.document
    places = [links.key(node) for node in document.get("spatial", ())]
    requests = {
        "similar": similar_request(key, document, SIMILAR),
        "things": lookup([*places, *map(links.key, display.agents(document))]),
    }
    if "work" in document:
        others = AllOf((Is("work", (links.key(document["work"]),)), Not(Is("key", (key,)))))
        requests["editions"] = Request(query=others, sort="oldest", limit=EDITIONS)
    answers = ask(requests)
    things = documents(answers["things"])
    return render_template(
        "record.html",
        document=document,
        things=things,
        has_marc=found.marc is not None,
        editions=answers.get("editions"),
        similar=answers["similar"].hits,
        shapes=maps.shapes((things[key] for key in places if key in things), document.get("bounds")),
        coins=citations.coins(citations.describe(document, things, links.uri(document))),
    )


@blueprint.get("/marc/bib/<id:id_>", merge_slashes=False)
def marc(id_: str) -> str:
    found = live(f"bib/{id_}")
    record = found.marc or abort(404)
    rows = [("LDR", "", [("", record.leader)])] + [
        (tag, "", [("", text)])
        if is_control(tag, text)
        else (tag, text[:2].replace(" ", "#"), subfields(text))
        for tag, text in record.fields
    ]
    # The MARC has the gazetteer's names written into it.
    for place in found.document.get("spatial", ()):
        display.credit(place)
    return render_template("marc.html", document=found.document, rows=rows)


@blueprint.get("/cite/<form>/bib/<id:id_>", merge_slashes=False)
def cite(form: str, id_: str) -> Response:
    return cited([live(f"bib/{id_}").document], form, "citation")


def cited(records: Sequence[Document], form: str, filename: str) -> Response:
    """Records as a file for a reference manager."""
    chosen = citations.FORMS.get(form) or abort(404)
    agents = fetch(links.key(node) for record in records for node in display.agents(record))
    items = [citations.describe(record, agents, links.uri(record)) for record in records]
    return Response(
        chosen.write(items),
        content_type=f"{chosen.media_type}; charset=utf-8",
        headers={"Content-Disposition": f"attachment; filename={filename}.{chosen.extension}"},
    )


@blueprint.get("/item/<id:id_>", merge_slashes=False)
def item(id_: str) -> str:
    document = live(f"item/{id_}").document
    key = links.key(document.get("itemOf", {}))
    return render_template("item.html", document=document, publication=fetch([key]).get(key))
