"""The home page."""

from flask import Blueprint, render_template

from core.search.request import Between, Request
from portal.listing import ask

blueprint = Blueprint("home", __name__)

SHOWN = 8


@blueprint.get("/")
def page() -> str:
    requests = {
        type_: Request(types=(type_,), query=Between("records", 1), sort="records", limit=SHOWN)
        for type_ in ("person", "topic", "place")
    }
    records = Request(facets={"format": SHOWN}, sort="newest", limit=SHOWN)
    return render_template("home.html", found=ask(requests | {"bib": records}))
