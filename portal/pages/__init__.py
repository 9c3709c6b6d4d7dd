"""The readers' pages."""

from flask import Flask

from portal import citations, listing, schema_org
from portal.pages import (
    browse,
    crawlers,
    entity,
    fragments,
    home,
    person,
    place,
    reading_list,
    record,
    search,
)


def register(app: Flask) -> None:
    for module in (home, search, browse, record, person, place, entity, fragments, reading_list, crawlers):
        app.register_blueprint(module.blueprint)
    app.jinja_env.globals.update(
        citation_forms=citations.FORMS,
        kept_keys=reading_list.kept,
        page_numbers=listing.page_numbers,
        schema_org=schema_org.describe,
    )
