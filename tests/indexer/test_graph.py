from tests.support import marc
from tests.support.demo import SAMPLE
from tests.support.graphs import dumped


def book(id_, title, *more):
    return marc.record("100 1_ $a Swift, Jonathan, $d 1667-1745", f"245 10 $a {title}", *more, id=id_)


def test_after_a_daily_load_the_graph_is_what_a_fresh_build_gives(catalogue, tmp_path):
    copy = "852 __ $a Library $h Shelf 1"
    records = [book("a1", "Oak", "651 _0 $a Mayo (Ireland : County)"), book("a2", "Oak", copy)]
    records += [book("a3", "Ash", "650 _0 $a Bees", copy), book("a4", "Elm", copy)]
    catalogue.index(marc.write(tmp_path / "first.mrc", records))
    assert catalogue.run("graph").stdout.startswith("Built")
    assert "up to date" in catalogue.run("graph").stdout
    assert b"Bees" in b"".join(dumped(catalogue.settings))

    gone = [marc.record(id=id_, status="d") for id_ in ("a2", "a3")]
    catalogue.index(marc.write(tmp_path / "next.mrc", [*gone, book("a4", "Yew"), book("a5", "Yew")]))
    catalogue.run("hub", "add", "sample", SAMPLE / "hub.ttl")
    catalogue.run("gazetteer", "add", SAMPLE / "gazetteer.json")
    assert catalogue.run("graph").stdout.startswith("Updated")
    updated = dumped(catalogue.settings)
    assert not any(word in line for line in updated for word in (b"Bees", b"bib/a3", b"Shelf 1"))

    assert catalogue.run("graph", "--full").stdout.startswith("Built")
    assert dumped(catalogue.settings) == updated
    assert sorted(set(catalogue.run("export", "--format", "ntriples").raw.splitlines())) == updated


def test_a_new_base_url_builds_the_graph_again(catalogue, tmp_path):
    catalogue.index(marc.write(tmp_path / "first.mrc", [book("a1", "Oak")]))
    catalogue.run("graph")
    catalogue.variables["NASC_BASE_URL"] = "https://library.example"
    assert catalogue.run("graph").stdout.startswith("Built")
    assert not any(b"localhost" in line for line in dumped(catalogue.settings))


def test_without_a_catalogue_the_command_says_so(catalogue):
    assert "holds no catalogue" in catalogue.run("graph", status=1).stderr
