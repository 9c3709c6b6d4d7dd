"""`nasc check`."""

import click

from core.errors import NascError
from nasc.terminal import current_settings, data_option, printable


@click.command("check")
@click.option("--dry-run", is_flag=True, help="Repair nothing, and exit with 1 if something is wrong.")
@data_option
def command(dry_run: bool) -> None:
    """Compare index and graph with the store, and repair them."""
    from core.store.runs import logged_run
    from indexer import checking
    from indexer.graph import update_graph
    from indexer.pipeline import catch_up
    from nasc.progress import progress_bars

    settings = current_settings()
    with progress_bars() as progress, logged_run(settings.data, "nasc check", create=False) as db:
        checking.check_store(db, settings)
        index = checking.index_faults(db, settings, progress)
        if not dry_run:
            catch_up(db, settings, progress, rebuild=bool(index))
        graph = checking.graph_faults(db, settings)
        if graph and not dry_run:
            update_graph(settings, progress, full=True)
        for part, faults in (("index", index), ("graph", graph)):
            for fault in faults:
                click.echo(printable(f"The {part} {fault}{'' if dry_run else ': rebuilt'}."))
        if not index and not graph:
            click.echo("Store, index and graph agree.")
        elif dry_run:
            raise NascError("something is wrong; `nasc check` repairs it")
