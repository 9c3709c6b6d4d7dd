"""The examples on the developers' page and the query page. The tests run every one."""

from typing import Final

REQUESTS: Final = {
    "/api/search?q=ireland": "Search the records.",
    "/api/search?format=map&facets=place,year&fields=title,year,spatial": "A filter, facets and fields.",
    "/api/search?year_from=1900&year_to=1950&sort=oldest": "A range of years, oldest first.",
    "/api/search?near=53.8,-9.2&radius=30": "Records about places within 30 km of a point.",
    "/api/place?bbox=-10,53,-9,54&lang=ga": "Places inside a box, labelled in Irish.",
    "/api/person?sort=records&size=5": "The five persons with most records.",
    "/api/suggest?q=Luimn&lang=en": "Suggestions for what has been typed, in any language.",
    "/api/search?q=ireland&format=turtle": "A search as Turtle.",
    "/api/search?q=ireland&format=jsonl": "Every hit, streamed as JSON Lines.",
}

QUERIES: Final = {
    "What the graph holds": """\
SELECT ?class (COUNT(*) AS ?things)
WHERE { ?thing a ?class }
GROUP BY ?class
ORDER BY DESC(?things)""",
    "The maps of a barony": """\
SELECT DISTINCT ?name ?map ?title
WHERE {
  VALUES ?name { "Burren"@en "Carra"@en }
  ?barony foaf:name ?name ; dct:type/rdfs:label "barony" .
  ?map dct:spatial/spatial:P? ?barony ; a bibo:Map ; dct:title ?title .
}
ORDER BY ?name ?title""",
    "Authors born in a county": """\
SELECT DISTINCT ?author ?name ?born
WHERE {
  ?county foaf:name "Dublin"@en ; dct:type/rdfs:label "county" .
  ?author dbo:birthPlace/spatial:P? ?county ; rdfs:label ?name .
  OPTIONAL { ?author nasc:birthYear ?born }
}
ORDER BY ?born""",
    "Links to other datasets": """\
CONSTRUCT WHERE { ?person a foaf:Person ; owl:sameAs ?other }
LIMIT 100""",
}
