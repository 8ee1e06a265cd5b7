"""Runs put straight into a state database, for cases that would take long to bring about."""

from contextlib import closing
from decimal import Decimal
from itertools import count, islice

from catalog_sync.canonical import Loss, LossKind
from catalog_sync.canonical.price_move import PriceMove
from catalog_sync.pipeline.summary import conclude
from catalog_sync.report.html import write_page
from catalog_sync.state.database import Database
from catalog_sync.state.runs import Options, Runs
from catalog_sync.state.staging import Item, Staging


def item(label, outcome="created", **fields):
    return Item(label, label, label, **{"outcome": outcome, "progress": "done", "variants": 1} | fields)


def repriced(label, old, new, **fields):
    move = PriceMove(variant=label.upper(), price="EUR", old=Decimal(old), new=Decimal(new))
    return item(
        label, "updated", notes=[f"{move.variant}: price (EUR):  {old} → {new}"], moves=[move], **fields
    )


def loss(value, field="tags", kind=LossKind.UNSUPPORTED, reason="it has no place", remedy="Do without."):
    return Loss(kind=kind, field=field, value=value, reason=reason, remedy=remedy)


def page_of(folder, items, *, mode="sync", job="move", status=None, error=None):
    with closing(Database("sqlite:///state.db", folder)) as database:
        runs, rest = Runs(database), iter(items)
        run = runs.start(job, "https://shop.example.com", mode, Options())
        for number in count():
            if not (batch := list(islice(rest, 100))):
                break
            Staging(database, run).put(number, batch)
        if status != "stopped":
            runs.record_planned(run)
        write_page(folder / "report.html", database, conclude(database, run, status, error))
    return folder / "report.html"
