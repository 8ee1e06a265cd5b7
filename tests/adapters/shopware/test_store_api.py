import json
from decimal import Decimal

import pytest

from tests.files import Read

EN = "en-GB"
SIZE = {"id": "size", "name": None, "translated": {"name": "Size"}}


def calculated(amount, tax, quantity=1, rate=19, **fields):
    taxes = [{"tax": tax, "taxRate": rate, "price": round(amount * quantity, 2)}]
    rules = [{"taxRate": rate, "percentage": 100}]
    return {"unitPrice": amount, "quantity": quantity, "calculatedTaxes": taxes, "taxRules": rules, **fields}


def row(number="MUG", **fields):
    texts = {"name": None, "translated": {"name": "Mug", "description": "Holds tea."}}
    terms = {
        "stock": 5,
        "availableStock": 4,
        "calculatedPrice": calculated(11.9, 1.9),
        "calculatedPrices": [],
    }
    return {"id": number.lower(), "productNumber": number, "active": True, **texts, **terms} | fields


def option(name):
    return {"id": name, "groupId": "size", "name": name}


def child(size, **fields):
    return row(f"MUG-{size}", **{"parentId": "mug", "options": [option(size) | {"group": SIZE}]} | fields)


@pytest.fixture
def read(tmp_path):
    def write_and_read(*rows, document=None, **settings):
        response = {"total": len(rows), "page": 1, "limit": 24, "elements": rows}
        (tmp_path / "a.json").write_text(json.dumps(document or response))
        return Read(tmp_path / "a.json", "shopware", **settings)

    return write_and_read


@pytest.mark.parametrize("told", [True, False, None])
@pytest.mark.parametrize(
    ("price", "amount"),
    [
        (calculated(11.9, 1.9), "11.9 gross"),
        (calculated(10, 1.9), "10 net"),
        (calculated(1000, 160), "1000 gross"),
        ({"unitPrice": 10, "calculatedTaxes": [], "taxRules": []}, "10 net"),
    ],
    ids=["gross", "net", "no minor unit", "tax-free"],
)
def test_calculated_tax_tells_gross_from_net_whatever_the_connection_says(read, price, amount, told):
    assert str(read(row(calculatedPrice=price), prices_include_tax=told).variant.prices[0].amount) == amount


@pytest.mark.parametrize("price", [{"unitPrice": 0.05}, calculated(0.05, 0.01)], ids=["no tax", "too small"])
def test_price_that_does_not_tell_is_not_guessed(read, price):
    assert "prices_include_tax" in read(row(calculatedPrice=price), prices_include_tax=None).faults[0]
    assert (
        str(read(row(calculatedPrice=price), prices_include_tax=False).variant.prices[0].amount) == "0.05 net"
    )


def test_tiers_replace_the_price_and_each_starts_after_the_one_before(read):
    tiers = [
        calculated(9, 5.75, 4, listPrice={"price": 12}),
        calculated(8, 11.5, 9),
        calculated(7, 11.18, 10),
    ]
    (price,) = read(row(calculatedPrices=tiers)).variant.prices
    assert (price.amount.gross, price.compare_at.gross, price.scope) == (9, 12, {})
    assert [(tier.min_quantity, tier.amount.gross) for tier in price.tiers] == [(5, 8), (10, 7)]


def test_single_advanced_price_is_what_the_buyer_pays(read):
    (price,) = read(row(calculatedPrices=[calculated(5.95, 0.95)])).variant.prices
    assert (price.amount.gross, price.tiers) == (Decimal("5.95"), ())


def test_variants_keep_their_own_terms_and_leave_the_rest_to_the_parent(read):
    parent = row(childCount=2, calculatedPrices=[calculated(9, 5.75, 4), calculated(8, 6.39, 5)])
    large = child("L", calculatedPrice=calculated(23.8, 3.8), translated={"name": "Big mug"})
    found = read(child("S"), parent, large)
    assert (found.product.key, found.product.name, found.gaps) == ("MUG", {EN: "Mug"}, [])
    assert [
        (each.options, each.name, str(each.prices[0].amount), each.prices[0].tiers)
        for each in found.product.variants
    ] == [
        ({"size": "s"}, {}, "11.9 gross", ()),
        ({"size": "l"}, {EN: "Big mug"}, "23.8 gross", ()),
    ]
    assert [(each.tax.rate, each.stock[0].quantity) for each in found.product.variants] == [(19, 4)] * 2


def test_listing_shows_one_variant_of_a_product_so_nothing_may_be_removed(read):
    found = read(child("S"))
    assert (found.product.id, found.product.description, found.variant.sku) == (
        "mug",
        {EN: "Holds tea."},
        "MUG-S",
    )
    assert "may have more variants" in found.gaps[0]


def test_detail_takes_its_options_from_the_configurator(read):
    cover = {"id": "c", "mediaId": "m", "media": {"id": "m", "url": "https://example.com/mug.jpg"}}
    glaze = {"id": "glaze", "name": "Glaze", "options": [{"id": "matt", "name": "Matt"}]}
    product = child("S", options=None, optionIds=["S"], cover=cover, coverId="c", sortedProperties=[glaze])
    found = read(
        document={"product": product, "configurator": [SIZE | {"options": [option("S"), option("L")]}]}
    )
    assert found.variant.options == {"size": "s"}
    assert [file.url for file in found.product.media] == ["https://example.com/mug.jpg"]
    assert [each.key for each in found.product.attributes] == ["glaze"]


def test_what_was_not_requested_is_reported_and_not_stated_as_empty(read):
    found = read(row(categoryIds=["c"], categories=None))
    assert not found.product.states("categories")
    assert 'association "categories"' in next(
        loss.remedy for loss in found.losses if loss.field == "categories"
    )


def test_category_without_those_above_it_is_reported(read):
    found = read(row(categories=[{"id": "c", "name": "Green", "parentId": "tea", "level": 3}]))
    assert [loss.value for loss in found.losses if loss.field == "categories"] == ["Green"]


@pytest.mark.parametrize("paging", [{"total": 30, "limit": 24}, {"total": 1, "limit": 1}])
def test_one_page_of_several_is_incomplete(read, paging):
    assert not read(document={"elements": [row()], **paging}).is_complete


def test_bad_price_stops_only_its_product(read):
    found = read(row("CAP", calculatedPrice={"unitPrice": "9,90"}), row())
    assert (found.labels, found.rejected[0].id) == (["MUG"], "cap")
    assert '"calculatedPrice.unitPrice" should be a number' in found.faults[0]
