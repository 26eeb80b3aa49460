"""The commands for backups."""

from pathlib import Path

import click

from fli_app.cli.options import FILE, database_location, database_option, open_workspace, progress_bar

_LOST_CHANGES_SHOWN = 20


@click.command()
@click.argument("file", type=FILE)
@database_option
def backup(file: Path) -> None:
    """Write a consistent copy of the database to FILE, even while it is in use."""
    from fli_app.cli import text_output
    from fli_app.services.editing.backups import back_up

    with progress_bar() as progress:
        back_up(open_workspace().database, file, progress)
    text_output.say(f"Backed up to {file}.")


@click.command()
@click.argument("file", type=FILE, metavar="[BACKUP]", required=False)
@click.option("--dry-run", is_flag=True, help="Say what would be lost, and change nothing.")
@database_option
def restore(file: Path | None, dry_run: bool) -> None:
    """Go back to BACKUP, and keep what the database holds now. Without a file, list the automatic backups."""
    if file is None:
        _list_backups()
    elif dry_run:
        _preview_restore(file)
    else:
        _restore(file)


def _list_backups() -> None:
    from fli_app.cli import text_output
    from fli_app.common.formatting import time_text
    from fli_app.services.editing import backups

    location = database_location()
    rows = [(time_text(found.made_at), found.reason, str(found.path)) for found in backups.automatic_backups(location)]
    if not rows:
        text_output.say(f"There are no automatic backups in {backups.folder_of(location)}.")
        return
    text_output.print_table(("Made", "Why", "File"), rows)
    text_output.say("To see what one lacks: fli restore FILE --dry-run")


def _preview_restore(file: Path) -> None:
    from fli_app.cli import text_output
    from fli_app.services.editing import restoring
    from fli_app.services.presentation import wording

    with progress_bar() as progress:
        preview = restoring.preview(database_location(), file, progress)
    for sentence in preview.sentences:
        text_output.say(sentence)
    for change in preview.lost_changes[:_LOST_CHANGES_SHOWN]:
        text_output.say(f"Would lose: {wording.change_text(change)}")
    if len(preview.lost_changes) > _LOST_CHANGES_SHOWN:
        text_output.say(f"… and {len(preview.lost_changes) - _LOST_CHANGES_SHOWN:,} more.")
    text_output.say("Nothing was changed.")


def _restore(file: Path) -> None:
    from fli_app.cli import text_output
    from fli_app.services.editing import restoring

    with progress_bar() as progress:
        restored = restoring.restore_at(database_location(), file, progress)
    for sentence in restored.sentences:
        text_output.say(sentence)


COMMANDS = (backup, restore)
