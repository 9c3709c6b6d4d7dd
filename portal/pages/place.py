"""A place's page."""

from flask import Blueprint, render_template

from core.search.request import Is, Request
from portal import links, maps
from portal.listing import Listing, ask, documents, lookup, requested_state
from portal.pages.things import live

blueprint = Blueprint("place", __name__)

CHILDREN = 24
NATIVES = 12
COUNTED_PLACES = 1000


@blueprint.get("/place/<id:id_>", merge_slashes=False)
def page(id_: str) -> str:
    key = f"place/{id_}"
    document = live(key).document
    around = [links.key(node) for node in document.get("within", ())]
    listing = Listing(requested_state(), ("place", key))
    inside = Is("place", (key,))
    requests = {
        "overview": Request(query=inside, facets={"place": COUNTED_PLACES}, limit=0),
        "children": Request(types=("place",), query=Is("parent", (key,)), sort="records", limit=CHILDREN),
        "natives": Request(types=("person",), query=inside, sort="records", limit=NATIVES),
        "around": lookup(around),
    }
    first = ask(listing.first_requests() | requests)

    requests = listing.second_requests(first)
    if not first["overview"].total:
        requests |= {parent: Request(query=Is("place", (parent,)), limit=0) for parent in around}
    second = ask(requests)
    listing.finish(second)

    parents = documents(first["around"])
    containing = [parents[parent] for parent in around if parent in parents]
    offers = ((parents[key], second[key].total) for key in around if key in second and key in parents)
    # A place with no position of its own is shown by the smallest place around it that has one.
    located = next((place for place in (document, *containing) if "latitude" in place), None)
    return render_template(
        "place.html",
        document=document,
        listing=listing,
        total=first["overview"].total,
        counts=dict(first["overview"].facets.get("place", ())),
        children=first["children"],
        natives=first["natives"].hits,
        offer=next(((place, total) for place, total in offers if total), None),
        shapes=maps.shapes([located] if located else []),
    )
