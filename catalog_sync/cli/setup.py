"""The commands that write a configuration and test it."""

from typing import Annotated

import typer

from catalog_sync.cli.files import Currency, IncludeTax, Locale
from catalog_sync.cli.options import AnyJob, ConfigFile, Logs, Verbose
from catalog_sync.cli.output import AsJson, exit_status, fail, print_json, print_lines
from catalog_sync.cli.progress import progress
from catalog_sync.errors import CatalogSyncError, InputError

_ROLES = ("source", "target")
_SIDE = "A platform's name, the path of a file, or the JSON line that `sandbox` prints."


def init(
    source: Annotated[str | None, typer.Option(metavar="WHAT", help=_SIDE)] = None,
    target: Annotated[str | None, typer.Option(metavar="WHAT", help="The same, for the target.")] = None,
    settings: Annotated[
        list[str] | None,
        typer.Option(
            "--set",
            metavar="SIDE.KEY=VALUE",
            help="A key of a connection, such as target.url=https://shop.example.com. May be repeated.",
        ),
    ] = None,
    currency: Currency = None,
    locale: Locale = None,
    prices_include_tax: IncludeTax = None,
    tax_rate: Annotated[
        str | None, typer.Option(metavar="PERCENT", help="For products that have none.")
    ] = None,
    country: Annotated[
        str | None, typer.Option(metavar="DE", help="Whose prices and tax rates to use.")
    ] = None,
    job: Annotated[str, typer.Option(metavar="NAME", help="What to call the job.")] = "move",
    no_input: Annotated[bool, typer.Option("--no-input", help="Ask nothing, even in a terminal.")] = False,
    config: ConfigFile = None,
    as_json: AsJson = False,
) -> None:
    """Write a configuration. Asks for what the options leave open, and keeps secrets in .env."""
    from catalog_sync.cli.interview import has_terminal, interview_job, interview_side
    from catalog_sync.cli.scaffold import write_scaffold
    from catalog_sync.config.file import DEFAULT_FILE
    from catalog_sync.pipeline.files.options import FileOptions
    from catalog_sync.report.text import command, line

    file, may_ask = config or DEFAULT_FILE, has_terminal() and not no_input
    try:
        if file.exists():
            raise InputError(f"{file} exists already. Edit it, or name another file with --config.")
        if not file.parent.is_dir():
            raise InputError(f"There is no folder {file.parent} to write {file.name} in.")
        given = _by_role(settings or [])
        given["source"] |= FileOptions(currency, locale, prices_include_tax).given
        old = interview_side("source", source, given["source"], may_ask=may_ask)
        new = interview_side("target", target, given["target"], may_ask=may_ask)
        rules = interview_job({"tax_rate": tax_rate, "country": country}, may_ask=may_ask)
        done = write_scaffold(file, job, old, new, rules)
    except typer.Abort:
        print_lines([""], to_stderr=True)
        fail(InputError("Nothing was written."), as_json=as_json)
    except CatalogSyncError as error:
        fail(error, as_json=as_json)
    if as_json:
        written = [str(each.absolute()) for each in done.written]
        print_json(
            {"status": "succeeded", "config": written[0], "job": job, "written": written, "unset": done.unset}
        )
        return
    fill_in = f"fill in {', '.join(done.unset)} in {file.with_name('.env')}, then " if done.unset else ""
    print_lines(
        [
            line(f'Wrote {", ".join(map(str, done.written))}. The job is "{job}".', "bold green"),
            line(f"Next: {fill_in}{command('check', config=config)}"),
        ]
    )


def check(
    job: AnyJob = None,
    config: ConfigFile = None,
    as_json: AsJson = False,
    verbose: Verbose = False,
    logs: Logs = None,
    write: Annotated[
        bool,
        typer.Option(
            "--write", help="Also create, update and delete a draft test product in each live target."
        ),
    ] = False,
) -> None:
    """Test connections and rights, and propose maps. Writes to no shop without --write."""
    from catalog_sync.config.file import load_config
    from catalog_sync.pipeline.checkup import check_up
    from catalog_sync.report.checkup import as_document, render_checkup

    try:
        with progress(verbose=verbose, logs=logs):
            found = check_up(load_config(config), job, write=write)
    except CatalogSyncError as error:
        fail(error, as_json=as_json, logs=logs)
    if as_json:
        print_json(as_document(found))
    else:
        print_lines(render_checkup(found, config))
    raise typer.Exit(max(map(exit_status, found.errors), default=0))


def _by_role(settings: list[str]) -> dict[str, dict[str, object]]:
    from catalog_sync.validation import did_you_mean

    given: dict[str, dict[str, object]] = {role: {} for role in _ROLES}
    for setting in settings:
        name, equals, value = setting.partition("=")
        role, _, key = name.strip().partition(".")
        if role not in given or not (key and equals):
            # The text itself is not shown, as it may hold a secret.
            hint = "" if role in given else did_you_mean(role, _ROLES)
            raise InputError(f"--set takes source.KEY=VALUE or target.KEY=VALUE{hint}.")
        given[role][key] = value
    return given
