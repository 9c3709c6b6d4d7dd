"""The home page."""

from flask import Blueprint, render_template

from core.search.request import Between, Request
from portal.listing import ask
from portal.pages.things import counted, fetch

blueprint = Blueprint("home", __name__)

SHOWN = 8


@blueprint.get("/")
def page() -> str:
    people = Request(types=("person",), query=Between("records", 1), sort="records", limit=SHOWN)
    records = Request(facets=dict.fromkeys(("format", "topic", "place"), SHOWN), sort="newest", limit=SHOWN)
    found = ask({"person": people, "bib": records})
    things = fetch(key for name in ("topic", "place") for key, _ in found["bib"].facets.get(name, ()))
    commonest = {name: counted(found["bib"], name, things) for name in ("topic", "place")}
    return render_template("home.html", found=found, commonest=commonest)
