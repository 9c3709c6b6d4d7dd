import httpx
import pytest

CREDIT = "placename data by Logainm © Government of Ireland"


@pytest.mark.parametrize(
    "address",
    [
        "/api/suggest?q=Luimn",
        "/api/search?q=ceara&format=turtle",
        "/api/search?q=ceara&format=jsonl",
        "/api/search?q=ceara&fields=title&facets=place",
        "/api/search?q=bohaun+north",
        "/api/place?q=carra&fields=names",
        "/data/place/logainm-174/relations",
        "/oai?verb=ListRecords&metadataPrefix=oai_dc",
        "/reconcile/preview?id=place/logainm-174",
        "/.well-known/void",
    ],
)
def test_an_answer_that_names_a_gazetteers_place_carries_its_attribution(sample_server, address):
    assert CREDIT in httpx.get(sample_server + address, timeout=60).text


@pytest.mark.parametrize("address", ["/sparql", "/api/docs"])
def test_the_pages_that_offer_the_graph_carry_the_attribution(sample_server, address):
    page = httpx.get(sample_server + address, headers={"Accept": "text/html"}, timeout=60)
    assert "© Government of Ireland" in page.text


def test_the_attribution_is_given_once_and_only_where_it_is_owed(sample_client):
    (record,) = sample_client.get("/api/search?q=ceara&size=1").json["member"]
    for address in (record["@id"].replace("/resource/", "/data/"), "/data/place/logainm-174"):
        assert [source["label"] for source in sample_client.get(address).json["sources"]].count(
            "Logainm"
        ) == 1
    assert "sources" not in sample_client.get("/api/search?q=ceara&fields=title").json
