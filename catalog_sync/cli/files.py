"""The commands that work on a file, without a configuration."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from catalog_sync.cli.output import AsJson, fail, print_json, print_lines
from catalog_sync.errors import CatalogSyncError, InputError

if TYPE_CHECKING:
    from catalog_sync.pipeline.files.findings import Report

Source = Annotated[Path, typer.Argument(metavar="PATH", help="A file, a zip archive or a folder.")]
Currency = Annotated[
    str | None,
    typer.Option("--currency", metavar="EUR", help="The shop's currency, where a file names none."),
]
Locale = Annotated[
    str | None,
    typer.Option("--locale", metavar="en-GB", help="The shop's language, where a file names none."),
]
IncludeTax = Annotated[
    bool | None,
    typer.Option(
        "--prices-include-tax/--no-prices-include-tax", help="Gross or net, where a file does not say."
    ),
]
Encoding = Annotated[
    str | None, typer.Option("--encoding", metavar="NAME", help="The code page, such as windows-1250.")
]
ReportFile = Annotated[
    Path | None, typer.Option("--report", metavar="FILE", help="Also write every finding to this CSV file.")
]


def inspect(
    path: Source,
    currency: Currency = None,
    locale: Locale = None,
    prices_include_tax: IncludeTax = None,
    encoding: Encoding = None,
    report: ReportFile = None,
    as_json: AsJson = False,
) -> None:
    """Show what a file is, what it holds, and its problems."""
    from catalog_sync.pipeline.files.inspect import inspect_file
    from catalog_sync.pipeline.files.options import FileOptions
    from catalog_sync.report.files import render_inspection

    options = FileOptions(currency, locale, prices_include_tax, encoding)
    with _failing(as_json=as_json):
        found = inspect_file(path, options, _reporter(report, path))
    if as_json:
        print_json(found.model_dump(mode="json"))
    else:
        print_lines(render_inspection(found))
    if found.products.failed:
        raise typer.Exit(2 if found.products.failed == found.products.read else 1)


def convert(
    path: Source,
    to: Annotated[
        str,
        typer.Option(
            "--to", metavar="FORMAT", help="canonical, shopify-csv, shopify-json, shopware or commercetools."
        ),
    ],
    out: Annotated[Path, typer.Option("--out", metavar="PATH", help="The file to write, or to replace.")],
    currency: Currency = None,
    locale: Locale = None,
    prices_include_tax: IncludeTax = None,
    tax_rate: Annotated[
        str | None, typer.Option("--tax-rate", metavar="PERCENT", help="For products that have none.")
    ] = None,
    country: Annotated[
        str | None, typer.Option("--country", metavar="DE", help="Whose prices and tax rates to use.")
    ] = None,
    public_channel: Annotated[
        str | None,
        typer.Option("--public-channel", metavar="KEY", help="The channel whose prices are the public ones."),
    ] = None,
    mixed_tax: Annotated[
        str,
        typer.Option(
            "--mixed-tax", metavar="POLICY", help="If variants differ in tax: fail, highest or split."
        ),
    ] = "fail",
    encoding: Encoding = None,
    report: ReportFile = None,
    as_json: AsJson = False,
) -> None:
    """Write a file's products in another format. Says what that cannot hold."""
    from catalog_sync.pipeline.files.convert import convert_file
    from catalog_sync.pipeline.files.options import FileOptions
    from catalog_sync.report.files import render_conversion

    options = FileOptions(currency, locale, prices_include_tax, encoding)
    with _failing(as_json=as_json):
        reporter = _reporter(report, path, out)
        done = convert_file(
            path,
            to.strip().lower(),
            out,
            options,
            tax_rate=tax_rate,
            country=country,
            public_channel=public_channel,
            mixed_tax=mixed_tax,
            report=reporter,
        )
    if as_json:
        print_json(done.model_dump(mode="json"))
    else:
        print_lines(render_conversion(done))
    if done.products.failed:
        raise typer.Exit(1)


def _reporter(file: Path | None, *in_use: Path) -> "Report | None":
    from catalog_sync.report.files import write_findings

    if file and file.resolve() in [path.resolve() for path in in_use]:
        raise InputError(f"{file} holds the products. Name another file with --report.")
    return partial(write_findings, file) if file else None


@contextmanager
def _failing(*, as_json: bool) -> Iterator[None]:
    from catalog_sync.pipeline.files.options import advising_flags

    try:
        yield
    except CatalogSyncError as error:
        fail(type(error)(advising_flags(str(error))), as_json=as_json)
