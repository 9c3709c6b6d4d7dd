"""`nasc link`."""

import click

from nasc.summaries import report_links
from nasc.terminal import current_settings, data_option


@click.command("link")
@data_option
def command() -> None:
    """Link everything again, and publish what changed."""
    from core.store.runs import logged_run
    from indexer.pipeline import catch_up
    from indexer.settling import forget_links
    from nasc.progress import progress_bars

    settings = current_settings()
    with progress_bars() as progress, logged_run(settings.data, "nasc link", create=False) as db:
        forget_links(db)
        difference = catch_up(db, settings, progress)
    report_links(difference)
