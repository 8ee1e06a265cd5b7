"""A flow that turns a supplier's price list into a catalog, looks at the plan, and only then applies it."""

import csv
from decimal import Decimal
from pathlib import Path

from prefect import flow, task

import catalog_sync
from catalog_sync.canonical import Amount, Price, Product, Variant, write_catalog

HERE = Path(__file__).parent
CONFIG, PLAN = HERE / "catalog-sync.toml", HERE / "nightly.plan"


def product(row: dict[str, str]) -> Product:
    price = Price(currency="EUR", amount=Amount(gross=Decimal(row["price"])))
    only = Variant(id=row["sku"], sku=row["sku"], prices=(price,))
    return Product(id=row["sku"], name={"en-GB": row["name"]}, variants=(only,))


@task
def convert_price_list() -> int:
    with (HERE / "supplier.csv").open(encoding="utf-8", newline="") as file:
        return write_catalog(HERE / "supplier.jsonl", map(product, csv.DictReader(file)))


@task
def plan() -> catalog_sync.RunSummary:
    return catalog_sync.plan("supplier", config=CONFIG, out=PLAN)


@task
def apply() -> catalog_sync.RunSummary:
    return catalog_sync.apply(PLAN, config=CONFIG)


@flow
def nightly(most_new: int = 50) -> None:
    convert_price_list()
    if (new := plan().products.created) > most_new:
        raise ValueError(f"The supplier has {new} new products. Review them, and raise most_new.")
    if failures := apply().failures:
        raise catalog_sync.ProductsFailed("; ".join(f"{each.product}: {each.reason}" for each in failures))


if __name__ == "__main__":
    nightly()
