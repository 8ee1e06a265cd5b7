"""Records this release's state database and saved plan: `python -m tests.releases.record`.

The release's folder must already hold catalog-sync.toml and catalog.jsonl. Once it is out, it never changes.
"""

import json
import sqlite3
import sys
from contextlib import closing, suppress
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

import catalog_sync
from catalog_sync.canonical import Product
from catalog_sync.config.file import load_config
from catalog_sync.pipeline.summary import summarize
from catalog_sync.pipeline.workspace import open_database
from catalog_sync.state.runs import Runs
from tests.examples.packages import install
from tests.releases.shelf import ENTRY_POINTS, Shelf

THIS_RELEASE = Path(__file__).with_name(version("catalog-sync"))


def product(key, amount="10.00", *, id_=None, barcode=None, **fields):
    id_, price = id_ or key, {"currency": "EUR", "amount": {"gross": amount}}
    only = {"id": f"{id_}-1", "sku": key.upper(), "barcode": barcode, "prices": [price]}
    return Product.model_validate(
        {"id": id_, "key": key, "name": {"en-GB": key.title()}, "variants": [only], **fields}
    )


def reports(config):
    """Oldest first."""
    with closing(open_database(load_config(config))) as database:
        runs = reversed(Runs(database).history(None, 100))
        return [summarize(database, run.id, everything=True).model_dump(mode="json") for run in runs]


def jobs(config):
    loaded = load_config(config)
    return {name: loaded.job(name).model_dump(mode="json") for name in loaded.job_names}


def live_through(folder):
    """Leaves the job with work outstanding: a price, a removal and a product that the target refuses."""
    config, old = folder / "catalog-sync.toml", Shelf(folder / "old.json")
    # The merchant's own, so that nothing but a link leads to it.
    Shelf(folder / "new.json").put(product("mug", "8.00", id_="theirs", tags=["their-tag"]))
    old.put(
        product("mug", tags=["our-tag"]),
        product("cup", description={"en-GB": "<p>Holds tea.</p>"}, barcode="4006381333931"),
        *map(product, ("bowl", "plate", "jug")),
    )
    catalog_sync.migrate("move", config=config)

    old.put(product("bowl", "12.00"), product("pan"), product("knife", tags=["forbidden"]))
    catalog_sync.sync("move", config=config)

    old.put(product("plate", "11.00"))
    Shelf(folder / "new.json").set_down(True)
    with suppress(catalog_sync.ShopError):
        catalog_sync.backfill("move", config=config, skus=["PLATE"])
    Shelf(folder / "new.json").set_down(False)
    old.remove("jug")


def record(folder):
    config = folder / "catalog-sync.toml"
    config.write_bytes((THIS_RELEASE / config.name).read_bytes())
    live_through(folder)
    with closing(sqlite3.connect(folder / "state.db")) as database:
        texts = {"state.sql": "\n".join(database.iterdump()) + "\n"}
    texts["reports.json"] = json.dumps(reports(config), indent=1) + "\n"
    texts["jobs.json"] = json.dumps(jobs(config), indent=1) + "\n"
    catalog_sync.plan("move", config=config, out=folder / "saved.plan")
    texts |= {name: (folder / name).read_text("utf-8") for name in ("old.json", "new.json", "saved.plan")}
    for name, text in texts.items():
        (THIS_RELEASE / name).write_text(text.replace(f"{folder}/", ""), "utf-8")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        install(Path(scratch), "shelf", ENTRY_POINTS)
        sys.path.append(scratch)
        record(Path(scratch))
