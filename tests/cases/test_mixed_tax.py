"""Products whose variants differ in tax, into commercetools, whose own API is the judge."""

import json
from decimal import Decimal

import pytest

from catalog_sync.canonical import Amount, Price, StockLevel, TaxClass
from catalog_sync.config.file import load_config
from catalog_sync.config.job import Job
from catalog_sync.pipeline.checkup import check_up
from catalog_sync.pipeline.files.convert import convert_file
from catalog_sync.pipeline.files.options import FileOptions
from tests.builders import family, variant
from tests.cases import JOB, SOURCE, case
from tests.commercetools_admin import Merchant, plain, variants_of
from tests.conftest import project_on
from tests.project import counts, losses

SPLIT = {"mixed_tax": "split", "country": "DE"}


@pytest.fixture
def meter(commercetools):
    commercetools.read_from("shopify", path=case("mixed-taxable/products_export_1.csv"), **SOURCE)
    return commercetools


def on_sale(merchant):
    """For each SKU of a published product: the product's key, the cents, and the rate in Germany."""
    rates = {
        tax["id"]: next(each for each in tax["rates"] if each["country"] == "DE")
        for tax in merchant.all("tax-categories")
    }
    return {
        plain(each["sku"]): (
            plain(product["key"]),
            price["value"]["centAmount"],
            rates[product["taxCategory"]["id"]]["amount"],
        )
        for product in merchant.all("products")
        if product["masterData"]["published"]
        for each in variants_of(product)
        for price in each["prices"]
    }


def is_included(merchant):
    return {rate["includedInPrice"] for tax in merchant.all("tax-categories") for rate in tax["rates"]}


def kit(**rates):
    stock = (StockLevel(quantity=3),)
    return family(
        "KIT", *(variant(sku, size=sku, tax=TaxClass(rate=rate), stock=stock) for sku, rate in rates.items())
    )


def test_by_default_it_fails_and_the_failure_and_check_name_the_key(meter, merchant):
    (failure,) = meter.sync(may_fail=True, **JOB).failures

    assert '"mixed_tax"' in failure.reason
    assert merchant.all("products") == []
    assert 'mixed_tax = "split"' in [
        each.proposal for each in check_up(load_config(meter.config)).jobs[0].findings
    ]


def test_highest_keeps_the_gross_prices_and_reports_the_variant(meter, merchant):
    summary = meter.sync(mixed_tax="highest", **JOB)

    assert on_sale(merchant) == {"MET-D": ("meter", 11900, 0.19), "MET-C": ("meter", 4000, 0.19)}
    assert is_included(merchant) == {True}
    (group,) = (each for each in summary.loss_report if each.field == "tax")
    assert (group.kind, group.values[0].value) == ("adjusted", "MET-C: 0 % → 19 %")
    meter.assert_settled(mixed_tax="highest", **JOB)
    assert meter.verify().differences == 0


def test_highest_lowers_a_net_price_so_that_the_buyer_pays_the_same(commercetools, merchant):
    net = (Price(currency="EUR", amount=Amount(net=Decimal(119))),)
    variants = (
        variant(sku, size=sku, prices=net, tax=TaxClass(rate=rate)) for sku, rate in (("A", 7), ("B", 19))
    )

    commercetools.sync(family("KIT", *variants), mixed_tax="highest", country="DE")

    assert on_sale(merchant) == {"A": ("kit", 10700, 0.19), "B": ("kit", 11900, 0.19)}
    assert (is_included(merchant), commercetools.verify().differences) == ({False}, 0)


def test_split_keeps_every_price_and_rate_even_after_the_state_is_lost(meter, merchant):
    summary = meter.sync(mixed_tax="split", **JOB)

    assert on_sale(merchant) == {"MET-D": ("meter", 11900, 0.19), "MET-C": ("meter-tax-2", 4000, 0)}
    assert ("adjusted", "tax") in losses(summary)
    meter.assert_settled(mixed_tax="split", **JOB)
    assert meter.verify().differences == 0
    meter.lose_state()
    meter.assert_settled(mixed_tax="split", **JOB)


@pytest.mark.parametrize(("policy", "key"), [("fail", "mixed_tax"), ("highest", "tax_rate")])
def test_one_exempt_variant_does_not_exempt_those_whose_rate_is_not_given(meter, merchant, policy, key):
    (failure,) = meter.sync(mixed_tax=policy, country="DE", may_fail=True).failures

    assert (f'"{key}"' in failure.reason, merchant.all("products")) == (True, [])


def test_variants_follow_their_tax_from_part_to_part(commercetools, merchant):
    ids = {}
    for rates, second, third in [
        ({"A": 19, "B": 19, "C": 19}, "", ""),
        ({"A": 19, "B": 19, "C": 7}, "C", ""),
        ({"A": 21, "B": 21, "C": 5}, "C", ""),
        ({"A": 7, "B": 19, "C": 7}, "AC", ""),
        ({"A": 19, "B": 7, "C": 19}, "B", ""),
        ({"A": 19, "B": 7, "C": 0}, "B", "C"),
        ({"A": 19, "B": 19, "C": 19}, "", ""),
        ({"A": 19, "B": 0, "C": 19}, "B", ""),
    ]:
        commercetools.sync(kit(**rates), **SPLIT)

        keys = dict.fromkeys(second, "kit-tax-2") | dict.fromkeys(third, "kit-tax-3")
        assert on_sale(merchant) == {
            sku: (keys.get(sku, "kit"), 1000, rate / 100) for sku, rate in rates.items()
        }
        assert {sku: merchant.stock()[sku] for sku in rates} == dict.fromkeys(rates, 3)
        assert all(ids.setdefault(each["key"], each["id"]) == each["id"] for each in merchant.all("products"))
        commercetools.assert_settled(**SPLIT)
    assert len(ids) == 3


@pytest.mark.slow
def test_variants_follow_their_tax_in_a_modular_catalog(tmp_path):
    for project in project_on("commercetools-modular", tmp_path):
        for rates in ({"A": 19, "B": 19}, {"A": 19, "B": 7}, {"A": 7, "B": 19}, {"A": 7, "B": 7}):
            project.sync(kit(**rates), **SPLIT)
            project.assert_settled(**SPLIT)
            with Merchant(project.connections["new"]) as merchant:
                assert set(merchant.variants("kit")) == {
                    sku for sku in rates if rates[sku] == max(rates.values())
                }


def test_an_inactive_variant_without_a_price_has_no_say_in_the_tax(commercetools, merchant):
    off = variant("OFF", size="L", active=False, prices=(), tax=TaxClass(rate=19))

    commercetools.sync(family("KIT", off, variant("ON", size="S", tax=TaxClass(rate=7))), country="DE")

    assert on_sale(merchant) == {"ON": ("kit", 1000, 0.07)}


def test_convert_splits_it_into_two_drafts(tmp_path):
    path, out = case("mixed-taxable/products_export_1.csv"), tmp_path / "drafts.json"

    convert_file(
        path, "commercetools", out, FileOptions(**SOURCE), tax_rate="19", country="DE", mixed_tax="split"
    )

    lists = json.loads(out.read_text("utf-8"))
    rates = {each["key"]: each["rates"][0]["amount"] for each in lists["tax-categories"]}
    taxed = {each["masterVariant"]["sku"]: rates[each["taxCategory"]["key"]] for each in lists["products"]}
    assert taxed == {"MET-D": 0.19, "MET-C": 0}


def test_a_target_with_a_tax_for_each_variant_is_not_split(project):
    assert counts(project.sync(kit(A=19, B=7), **SPLIT)) == {"created": 1}


def test_a_job_that_sets_neither_new_key_has_the_effect_that_it_had():
    assert Job(source="a", target="b", country="DE").effect == '{"source":"a","target":"b","country":"DE"}'
    assert "mixed_tax" in Job(source="a", target="b", mixed_tax="split").effect
    assert "public_channel" in Job(source="a", target="b", public_channel="web").effect
