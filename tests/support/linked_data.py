"""Reading the API's answers as outside tools do."""

import json

from pyld import jsonld
from rdflib import Graph

PARSERS = {
    "application/ld+json": "json-ld",
    "text/turtle": "turtle",
    "application/n-triples": "nt",
    "application/rdf+xml": "xml",
}


def first(client, type_, q=""):
    """The best hit of a type."""
    return client.get(f"/api/{type_}", query_string={"q": q}).json["member"][0]


def data_address(thing):
    return thing["@id"].replace("/resource/", "/data/")


def pages(client, address):
    """Each page of a collection, by following `next`."""
    while address:
        page = client.get(address).json
        yield page
        address = page.get("view", {}).get("next")


def expand(client, document):
    """Expand with pyld against the served context, failing if a key is dropped."""

    def load(url, options=None):
        return {"contextUrl": None, "documentUrl": url, "document": client.get(url).json}

    def dropped(key):
        raise AssertionError(f"{key} is not in the context")

    return jsonld.expand(document, {"documentLoader": load}, on_property_dropped=dropped)


def graph_of(body, media_type, context):
    """`context` is the served one, so that rdflib need not fetch it for each document."""
    if media_type == "application/ld+json":
        body = json.dumps({**json.loads(body), "@context": context})
    return Graph(bind_namespaces="none").parse(data=body, format=PARSERS[media_type])
