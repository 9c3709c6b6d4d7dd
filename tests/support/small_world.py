"""A tiny hub and gazetteer to link test records to."""

import json

DBR = "http://dbpedia.org/resource/"
_DBO = "http://dbpedia.org/ontology/"
_YEAR = "http://www.w3.org/2001/XMLSchema#gYear"


def person(title, born, died, abstract="", pseudonym=""):
    """A DBpedia person as N-Triples."""
    subject = f"<{DBR}{title.replace(' ', '_')}>"
    lines = [
        f"<http://www.w3.org/1999/02/22-rdf-syntax-ns#type> <{_DBO}Person>",
        f'<http://www.w3.org/2000/01/rdf-schema#label> "{title}"@en',
        f'<{_DBO}birthYear> "{born}"^^<{_YEAR}>',
        f'<{_DBO}deathYear> "{died}"^^<{_YEAR}>',
        *([f'<{_DBO}abstract> "{abstract}"@en'] if abstract else []),
        *([f'<{_DBO}pseudonym> "{pseudonym}"@en'] if pseudonym else []),
    ]
    return "".join(f"{subject} {line} .\n" for line in lines)


def redirect(old, new):
    return f"<{DBR}{old.replace(' ', '_')}> <{_DBO}wikiPageRedirects> <{DBR}{new.replace(' ', '_')}> .\n"


def add_hub(catalogue, *statements):
    path = catalogue.data.with_name(f"{catalogue.data.name}-hub.nt")
    path.write_text("".join(statements))
    return catalogue.run("hub", "add", "dbpedia", path)


def add_gazetteer(catalogue):
    """County Mayo, and its barony of Carra."""

    def place(id_, english, irish, category, name, *parents):
        return {
            "id": id_,
            "placenames": [
                {"language": "en", "wording": english, "main": True},
                {"language": "ga", "wording": irish, "main": True},
            ],
            "categories": [{"id": category, "nameEN": name}],
            "includedIn": [{"id": parent} for parent in parents],
        }

    places = [
        place(100021, "Mayo", "Maigh Eo", "CON", "county"),
        place(166, "Carra", "Ceara", "BAR", "barony", 100021),
    ]
    path = catalogue.data.with_name(f"{catalogue.data.name}-places.json")
    path.write_text(json.dumps({"results": places}))
    return catalogue.run("gazetteer", "add", path)
