"""`nasc convert`."""

import sys
from contextlib import nullcontext
from pathlib import Path

import click

from core.errors import Reported
from nasc.reading import reading_options
from nasc.terminal import current_settings, data_option, write_out


@click.command("convert")
@reading_options
@data_option
def command(paths: tuple[Path, ...], source: str, encoding: str | None, scheme: str | None) -> None:
    """Print records as JSON-LD, and store nothing.

    Each line is one document: a publication, a copy, or a person, organisation, topic or place.
    """
    from core.progress import unwatched
    from indexer.converting import convert
    from indexer.inputs import Inputs
    from indexer.preparing import Reading
    from nasc.progress import progress_bars

    with nullcontext(unwatched) if sys.stdout.isatty() else progress_bars() as progress:
        inputs = Inputs(paths, progress)
        write_out(convert(current_settings(), Reading(source, encoding, scheme), inputs))
    if inputs.failed:
        raise Reported("a file could not be read")
