"""What a contributor did, in the reader's language."""

from flask_babel import gettext

N_ = str
"""Marks a text for translation without translating it yet."""
TRANSLATED = frozenset((
    N_("actor"), N_("adapter"), N_("addressee"), N_("annotator"), N_("architect"), N_("arranger"),
    N_("artist"), N_("author of afterword"), N_("author of introduction"), N_("binder"), N_("bookseller"),
    N_("calligrapher"), N_("cartographer"), N_("cinematographer"), N_("collaborator"), N_("collector"),
    N_("commentator"), N_("compiler"), N_("composer"), N_("conductor"), N_("contributor"), N_("creator"),
    N_("curator"), N_("dedicatee"), N_("degree granting institution"), N_("degree supervisor"),
    N_("designer"), N_("director"), N_("distributor"), N_("donor"), N_("draughtsman"), N_("editor"),
    N_("editor of compilation"), N_("engraver"), N_("film director"), N_("film producer"),
    N_("former owner"), N_("honouree"), N_("host institution"), N_("illustrator"), N_("instrumentalist"),
    N_("interviewee"), N_("interviewer"), N_("issuing body"), N_("librettist"), N_("lithographer"),
    N_("lyricist"), N_("musician"), N_("narrator"), N_("organiser"), N_("performer"), N_("photographer"),
    N_("printer"), N_("producer"), N_("production company"), N_("publisher"), N_("screenwriter"),
    N_("scribe"), N_("singer"), N_("speaker"), N_("sponsor"), N_("storyteller"), N_("surveyor"),
    N_("thesis advisor"), N_("translator"), N_("writer of added commentary"), N_("writer of introduction"),
    N_("writer of preface"), N_("writer of supplementary textual content"),
))  # fmt: skip


def role_name(role: str) -> str:
    """A rarer role, or a record's own term, shows as it is."""
    return str(gettext(role)) if role in TRANSLATED else role
