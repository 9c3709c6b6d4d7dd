from urllib.parse import parse_qs

from portal import citations

AGENTS = {"person/1": {"label": "Sample, Jo, 1950-", "familyName": "Sample", "givenName": "Jo"}}


def item(**terms):
    record = {"@id": "/resource/bib/a%201", "label": "The orchard", "format": ["book"], **terms}
    return citations.describe(record, AGENTS, "https://example.org/resource/bib/a%201")


def test_a_contributor_is_cited_by_role_and_without_dates():
    agent = {"@id": "/resource/person/1", "label": "Sample, Jo, 1950-"}
    translated = item(contributor=[agent], contribution=[{"agent": agent, "role": ["translator"]}])
    assert translated["translator"] == [{"family": "Sample", "given": "Jo"}]
    assert "author" not in item(contributor=[agent], contribution=[{"agent": agent, "role": ["donor"]}])


def test_bibtex_keeps_special_characters_as_text_and_a_bodys_name_whole():
    body = {"@id": "/resource/organisation/2", "label": "Smith and Sons"}
    entry = citations.bibtex([item(label=r"50% of \input{x & y", creator=[body])])
    assert entry.startswith("@book{bib:a_201,\n  author = {{Smith and Sons}},\n")
    assert r"title = {50\% of \textbackslash{}input\textbraceleft{}x \& y}" in entry


def test_a_line_break_cannot_start_a_ris_field():
    lines = citations.ris([item(label="One\nER  - \nTY  - JOUR")]).splitlines()
    assert [line[:2] for line in lines] == ["TY", "TI", "UR", "ER"]


def test_an_article_is_cited_with_its_journal():
    found = parse_qs(citations.coins(item(format=["article"], host=[{"label": "Apples"}], year=1950)))
    assert (found["rft.atitle"], found["rft.jtitle"], found["rft.date"]) == (
        ["The orchard"],
        ["Apples"],
        ["1950"],
    )
