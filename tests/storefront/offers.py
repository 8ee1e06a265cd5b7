"""What a source's files offer to buyers, read without the adapters."""

import csv
import json
from collections import Counter, defaultdict
from dataclasses import dataclass, field
from decimal import Decimal

from tests.catalogs.exports import chosen
from tests.commercetools_admin import variants_of
from tests.storefront.images import name_at

HOME = "DE"
"""The country of the job, and of a visitor who has not named one."""
LONGEST_NUMBER = 64
"""Shopware's limit for a product number."""


@dataclass
class OfferedVariant:
    sku: str | None
    """It is None where the source's is blank, repeated or too long. Then the option values identify it."""
    prices: dict
    """The amount for each currency and country."""
    values: tuple = ()
    list_price: Decimal | None = None
    gallery: list = field(default_factory=list)
    in_stock: bool | None = True
    """It is None where the source does not decide whether the variant can be bought."""


@dataclass
class Offer:
    label: str
    """What catalog-sync's reports call the product."""
    name: str
    slug: str | None
    """It is None where the shop cannot use the source's. The page is then found by the first SKU."""
    variants: list
    on_sale: bool = True
    description: str | None = None
    categories: list = field(default_factory=list)
    """Each is the names from the top of the menu down."""
    german: tuple | None = None
    """The German slug and name."""


def shopify_offers(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = [defaultdict(str, row) for row in csv.DictReader(file)]
    repeats = Counter(_sku(row).casefold() for row in rows)
    by_handle = defaultdict(list)
    for row in rows:
        by_handle[row["Handle"]].append(row)
    return [_shopify_offer(handle, rows, repeats) for handle, rows in by_handle.items()]


def _sku(row):
    # A leading apostrophe keeps a spreadsheet from reading the SKU as a number.
    return row["Variant SKU"].strip().removeprefix("'")


def _shopify_offer(handle, rows, repeats):
    top = rows[0]
    in_order = sorted(rows, key=lambda row: int(row["Image Position"] or len(rows)))
    gallery = [row["Image Src"] for row in in_order]
    return Offer(
        label=handle,
        name=top["Title"],
        slug=handle,
        variants=[_shopify_variant(row, gallery, repeats) for row in rows if row["Option1 Value"]],
        on_sale=top["Published"].lower() != "false" and top["Status"] in ("", "active"),
        description=top["Body (HTML)"],
        categories=[tuple(top["Product Category"].split(" > "))] if top["Product Category"] else [],
    )


def _shopify_variant(row, gallery, repeats):
    price, was = Decimal(row["Variant Price"]), Decimal(row["Variant Compare At Price"] or 0)
    is_limited = row["Variant Inventory Tracker"] and row["Variant Inventory Policy"] == "deny"
    count = row["Variant Inventory Qty"]
    return OfferedVariant(
        sku=_sku(row)
        if 0 < len(_sku(row)) <= LONGEST_NUMBER and repeats[_sku(row).casefold()] == 1
        else None,
        prices={("EUR", HOME): price},
        values=chosen(row[f"Option{number} Value"] for number in "123"),
        list_price=was if was > price else None,
        gallery=[name_at(url) for url in dict.fromkeys([row["Variant Image"], *gallery]) if url],
        # A file without counts does not say that anything is sold out.
        in_stock=not (is_limited and count and int(count) <= 0),
    )


def results(folder, name):
    path = folder / f"{name}.json"
    return json.loads(path.read_text("utf-8"))["results"] if path.exists() else []


def commercetools_offers(folder, public_channel=None):
    categories = {row["id"]: row for row in results(folder, "categories")}
    channel = next((row["id"] for row in results(folder, "channels") if row["key"] == public_channel), None)
    standalone, stock = defaultdict(list), Counter()
    for row in results(folder, "standalone-prices"):
        standalone[row["sku"]].append(row)
    for row in results(folder, "inventory"):
        stock[row["sku"]] += row["availableQuantity"]

    def path_to(reference):
        steps = [*categories[reference["id"]]["ancestors"], reference]
        return tuple(_text(categories[step["id"]]["name"], "en") for step in steps)

    offers = []
    for product in results(folder, "products"):
        data = product["masterData"]["current"]
        variants = [
            OfferedVariant(
                sku=variant["sku"],
                prices=_public_prices(variant["prices"] + standalone[variant["sku"]], channel),
                gallery=[name_at(image["url"]) for image in variant["images"]],
                # In commercetools it is the cart that decides whether a count of 0 stops a sale.
                in_stock=stock.get(variant["sku"], 1) > 0 or None,
            )
            for variant in variants_of(product)
        ]
        german = _text(data["slug"], "de"), _text(data["name"], "de")
        offers.append(
            Offer(
                label=product.get("key") or variants[0].sku,
                name=_text(data["name"], "en"),
                slug=_text(data["slug"], "en"),
                variants=variants,
                on_sale=product["masterData"]["published"],
                categories=[path_to(reference) for reference in data["categories"]],
                german=german if all(german) else None,
            )
        )
    return offers


def _text(localized, language):
    return localized.get({"en": "en-GB", "de": "de-DE"}[language]) or localized.get(language)


def _public_prices(prices, channel):
    """A visitor at home pays the home price, else the one for everyone, else the currency's only one."""
    stated = {
        (price["value"]["currencyCode"], price.get("country")): Decimal(price["value"]["centAmount"]) / 100
        for price in prices
        if "customerGroup" not in price and price.get("channel", {}).get("id") == channel
    }
    public = {scope: amount for scope, amount in stated.items() if scope[1]}
    for currency in {currency for currency, _ in stated}:
        amounts = {country: amount for (code, country), amount in stated.items() if code == currency}
        if None in amounts or len(amounts) == 1:
            public.setdefault((currency, HOME), amounts.get(None, next(iter(amounts.values()))))
    return public
