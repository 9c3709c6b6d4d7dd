"""Reading the portal's pages without a browser."""

import json

import lxml.html


class Page:
    """A fetched page, asked about by class name or XPath."""

    def __init__(self, client, address, status=200, **options):
        self.client = client
        self.response = client.get(address, **options)
        assert self.response.status_code == status, address
        self.root = lxml.html.fromstring(self.response.text)

    def all(self, path):
        """Elements by an XPath in which `.name` after `//` stands for an element of that class."""
        first, *steps = path.split("//.")
        for step in steps:
            name, slash, rest = step.partition("/")
            first += f"//*[contains(concat(' ', @class, ' '), ' {name} ')]{slash}{rest}"
        return self.root.xpath(first)

    def texts(self, path):
        return [" ".join(element.text_content().split()) for element in self.all(path)]

    def text(self, path="//main"):
        return " ".join(self.texts(path))

    @property
    def titles(self):
        return self.texts("//.results//.title")

    def address(self, words, within="//main"):
        """Where the first link whose text or label holds `words` goes."""
        for link in self.all(f"{within}//a"):
            if words in " ".join(link.text_content().split()) + link.get("aria-label", ""):
                return link.get("href").partition("#")[0]
        raise AssertionError(f"no link {words!r} in {within}")

    def follow(self, words, within="//main"):
        return Page(self.client, self.address(words, within))

    def fact(self, title):
        return self.text(f"//dt[.='{title}']/following-sibling::dd[1]")

    @property
    def schema_org(self):
        return json.loads(self.all("//script[@type='application/ld+json']")[0].text)


def suggestions(client, text, language="en"):
    """(text, address) for each option that the search box would offer."""
    html = client.get("/suggest", query_string={"q": text, "lang": language}).json["html"]
    options = lxml.html.fromstring(f"<div>{html}</div>").xpath("//*[@role='option']")
    return [(" ".join(option.text_content().split()), option.get("data-href")) for option in options]


def address_of(client, name):
    """The page of the person, topic or place that a name suggests."""
    address = next(address for _, address in suggestions(client, name) if not address.startswith("/bib/"))
    return address.partition("?")[0]
