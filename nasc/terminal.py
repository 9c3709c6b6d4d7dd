"""What the commands share: the --data flag, the settings, and text that is safe to print."""

import os
import re
from pathlib import Path
from typing import TYPE_CHECKING

import click

if TYPE_CHECKING:
    from core.settings import Settings

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def _remember(context: click.Context, _option: click.Parameter, folder: Path | None) -> None:
    if folder is not None:
        context.meta["nasc.data"] = folder


data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    callback=_remember,
    expose_value=False,
    help="The data folder.  [default: NASC_DATA, or ./nasc-data]",
)


def current_settings() -> "Settings":
    """The settings of the running command. --data may stand before or after its name."""
    from core.settings.sources import load_settings

    return load_settings(os.environ, click.get_current_context().meta.get("nasc.data"))


def printable(text: str) -> str:
    """`text` on one line, with nothing that a terminal would obey."""
    return _CONTROL.sub(lambda match: match[0].encode("unicode_escape").decode(), text)
