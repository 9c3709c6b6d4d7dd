from tests.support.persons import gutenberg_catalogue, linking_figures, yale_figures


def test_gutenberg_authors_link_to_wikipedia_almost_never_wrongly(catalogue, shared):
    figures = linking_figures(gutenberg_catalogue(catalogue, shared), shared)
    for half in ("held out", "all"):
        assert figures[half].precision >= 0.99
        assert figures[half].recall >= 0.88


def test_yale_namesakes_are_told_apart_without_identifiers(catalogue, shared):
    figures = yale_figures(catalogue, shared)
    for half in ("held out", "all"):
        assert figures[half].precision >= 0.95
        assert figures[half].recall >= 0.80
