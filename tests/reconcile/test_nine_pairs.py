"""What must hold for any catalog between any two platforms."""

import re
from datetime import UTC, datetime
from html import unescape
from itertools import pairwise, product
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from hypothesis import HealthCheck, Phase, given, settings

import catalog_sync
from catalog_sync.adapters.registry import storefront
from catalog_sync.canonical import Choice
from catalog_sync.canonical.buyer import Buyer, unit_price
from catalog_sync.config.file import load_config
from tests.chain import PAIRS, PLATFORMS, chain
from tests.reconcile.catalogs import CHANNELS, COUNTRIES, GROUPS, SOON, catalogs
from tests.shopify_admin import Merchant

NOW = datetime.now(UTC)
MARKETS = {("EUR", "DE"), ("USD", "US"), ("CHF", "CH")}

OUT_OF_REACH = {
    # The catalogs have prices for more countries than the sandbox has markets.
    "shopify": "no market of the shop has a price list",
    # Shopware fetches no image from loopback, where another Shopware sandbox keeps its copies.
    ("shopware", "shopware"): "CONTENT__MEDIA_ILLEGAL_URL",
}
"""What `verify` rightly finds, by target or by pair."""


def buyers(target, variant):
    """Those whom the target's sandbox can tell apart, by what is known of the platform."""
    has_home_price = any(
        price.scope.get("country") == "DE" and price.currency == "EUR" for price in variant.prices
    )
    for currency, country, group, channel, quantity, at in product(
        ("EUR", "USD", "CHF"), COUNTRIES, (None, *GROUPS), (None, *CHANNELS), (1, 5, 25), (NOW, SOON)
    ):
        if target == "shopify":
            # The home market has no price list, and so no quantity breaks.
            fits = (
                (currency, country) in MARKETS
                and not (group or channel)
                and (quantity == 1 or country != "DE")
            )
        else:
            # The job's country takes the place of the price for all other countries.
            is_displaced = has_home_price and currency == "EUR" and country != "DE"
            fits = group != "Trade" and channel != "Outlet" and not is_displaced
        if target == "commercetools" or (fits and at == NOW):
            yield Buyer(currency, at, country, group, channel, quantity)


def words(value):
    if isinstance(value, Choice):
        value = value.name
    if isinstance(value, tuple | dict):
        return {
            word for each in (value.values() if isinstance(value, dict) else value) for word in words(each)
        }
    return {f"{float(value):g}" if hasattr(value, "quantize") else str(value)}


def facts(product):
    """What a merchant would look for, each with the field under which its loss would be reported."""
    for field in ("name", "slug", "description"):
        for locale, text in getattr(product, field).items():
            yield (
                field,
                locale[:2],
                unescape(re.sub(r"<[a-z/][^>]*>", "", text)) if field == "description" else text,
            )
    # A page without a title of its own has the product's name.
    for field, texts in product.seo.but(title=product.name | product.seo.title):
        yield from (("seo", field, locale[:2], text) for locale, text in texts.items())
    yield "status", product.status
    yield from (("brand", word) for word in words(product.brand.name if product.brand else ()))
    yield from (("tags", tag) for tag in product.tags)
    yield from (("categories", *sorted(words(each.name))) for each in product.categories)
    yield from (("media", rank, file.file_name[:3]) for rank, file in enumerate(product.media))
    names = {(option.key, value.key): value for option in product.options for value in option.values}
    for variant in product.variants:
        yield "sku", variant.sku
        yield from (("options", variant.sku, *sorted(words(names[pair]))) for pair in variant.options.items())
        for attribute in (*product.attributes, *variant.attributes):
            yield from (("attributes", variant.sku, word) for word in words(attribute.value))
        yield from (
            (field, variant.sku, value)
            for field in ("barcode", "weight_grams")
            if (value := getattr(variant, field))
        )
        yield "stock", variant.sku, sum(level.quantity for level in variant.stock)
        for price in variant.prices:
            yield from (
                ("prices", variant.sku, price.currency, a.gross) for a in filter(None, [price.compare_at])
            )


def field_of(fact, product):
    is_borrowed = fact[:2] == ("seo", "title") and fact[-1] not in product.seo.title.values()
    return "name" if is_borrowed else fact[0]


def allow_quantity_breaks(*connections):
    for connection in (each for each in connections if each["platform"] == "shopify"):
        connection["quantity_pricing"] = True
        with Merchant(connection) as merchant:
            merchant.switch(market_breaks=True)


def check(source, target, catalog):
    with TemporaryDirectory() as folder, chain(Path(folder), source, target) as shops:
        allow_quantity_breaks(shops.supplier.connections["new"], shops.connections["new"])
        shops.stock(*catalog)
        run = shops.sync(full_every="0s").run

        assert catalog_sync.plan("move", config=shops.config).changes == []
        found = [detail for change in shops.verify().changes for detail in change.details]
        allowed = OUT_OF_REACH.get((source, target), OUT_OF_REACH.get(target))
        assert [detail for detail in found if not (allowed and allowed in detail)] == []
        config = load_config(shops.config)
        old_till, new_till = (storefront(config.connection(name)).till for name in ("old", "new"))
        report = shops.report(run).loss_report
        arrived = {each.sku: (shown, each) for shown in shops.products() for each in shown.variants}
        for original in shops.products("old"):
            for variant in original.variants:
                for buyer in buyers(target, variant):
                    if due := old_till(variant.prices, buyer):
                        paid = new_till(arrived[variant.sku][1].prices, buyer)
                        assert paid, (variant.sku, buyer)
                        assert (
                            unit_price(paid, buyer.quantity).gross == unit_price(due, buyer.quantity).gross
                        ), buyer
            reported = {
                group.field.partition(".")[0]
                for group in report
                if any(lost.product == original.label for lost in group.values)
            }
            missing = set(facts(original)) - set(facts(arrived[original.variants[0].sku][0]))
            assert [fact for fact in missing if field_of(fact, original) not in reported] == []


def examples(count):
    return settings(max_examples=count, phases=[Phase.generate], suppress_health_check=list(HealthCheck))


@pytest.mark.parametrize(("source", "target"), list(pairwise([*PLATFORMS, PLATFORMS[0]])))
@examples(2)
@given(catalog=catalogs)
def test_a_catalog_converges_at_the_same_prices_with_every_difference_reported(source, target, catalog):
    check(source, target, catalog)


@pytest.mark.slow
@pytest.mark.parametrize(("source", "target"), PAIRS)
@examples(12)
@given(catalog=catalogs)
def test_so_do_many_more_in_every_direction(source, target, catalog):
    check(source, target, catalog)
