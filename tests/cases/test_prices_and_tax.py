"""Prices by channel, and tax that some countries include and others add. Each shop's own API is the judge."""

import json
import shutil
from contextlib import contextmanager

import pytest

import catalog_sync
from catalog_sync.canonical import Amount, CountryRate, Price, TaxClass, read_catalog
from catalog_sync.config.file import load_config
from catalog_sync.errors import ConfigError, InputError
from catalog_sync.pipeline.checkup import check_up
from catalog_sync.pipeline.files.convert import convert_file
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from catalog_sync.sandbox import serve
from tests import shopify_admin
from tests.builders import EN, simple
from tests.cases import JOB, case
from tests.commercetools_admin import Merchant
from tests.project import Project, losses
from tests.shopware_admin import DEFAULT_CURRENCY, Admin

CASE = case("commercetools-channel-prices")
AMOUNTS = {("web", "EUR"): 11900, ("dealer_EU", "EUR"): 9900, ("web", "USD"): 12500}
RATES = {"DE": (0.19, True), "US": (0.08, False)}


def create_tax(merchant, rates):
    drafts = [
        {"name": "Tax", "country": country, "amount": amount, "includedInPrice": included}
        for country, (amount, included) in rates.items()
    ]
    return merchant.create("tax-categories", key="standard", name="Standard", rates=drafts)


def amounts_in(merchant):
    keys = {each["id"]: each["key"] for each in merchant.all("channels")}
    return {
        (keys[each["channel"]["id"]], each["value"]["currencyCode"]): each["value"]["centAmount"]
        for each in merchant.all("standalone-prices")
    }


def assert_arrived_as_it_is(merchant):
    (tax,) = merchant.all("tax-categories")
    assert merchant.one("products", "pump")["taxCategory"]["id"] == tax["id"]
    assert amounts_in(merchant) == AMOUNTS
    assert {each["country"]: (each["amount"], each["includedInPrice"]) for each in tax["rates"]} == RATES
    assert {each["key"]: each["roles"] for each in merchant.all("channels")} == {
        "web": ["ProductDistribution"],
        "dealer_EU": ["ProductDistribution"],
    }


@contextmanager
def live_source():
    """A project that holds what the case's files do."""
    with serve("commercetools") as sandbox, Merchant(sandbox.connection) as merchant:
        create_tax(merchant, RATES)
        merchant.create_type("machine")
        for key in ("web", "dealer_EU"):
            merchant.create("channels", key=key, roles=["ProductDistribution"])
        merchant.create(
            "products",
            key="pump",
            name={EN: "Pump"},
            slug={EN: "pump"},
            productType={"typeId": "product-type", "key": "machine"},
            taxCategory={"typeId": "tax-category", "key": "standard"},
            priceMode="Standalone",
            masterVariant={"sku": "PMP"},
            publish=True,
        )
        for (channel, currency), cents in AMOUNTS.items():
            value = {"currencyCode": currency, "centAmount": cents}
            merchant.create(
                "standalone-prices", sku="PMP", value=value, channel={"typeId": "channel", "key": channel}
            )
        yield sandbox.connection


@pytest.fixture(params=["files", "live"])
def source(request):
    if request.param == "files":
        yield {"platform": "commercetools", "path": CASE}
    else:
        with live_source() as connection:
            yield connection


def from_files(project, **settings):
    project.read_from("commercetools", path=CASE, **settings)


def base_price(project):
    with Admin(project.connections["new"]) as admin:
        prices = admin.one("product", productNumber="PMP")["price"]
    return next((each["gross"], each["net"]) for each in prices if each["currencyId"] == DEFAULT_CURRENCY)


def findings(project, **job):
    project.configure(**job)
    return list(map(str, check_up(load_config(project.config)).jobs[0].findings))


@pytest.mark.parametrize("job", [JOB, {}], ids=["with a country", "without"])
def test_amounts_rates_and_roles_go_to_another_project_as_they_are(commercetools, merchant, source, job):
    commercetools.read_from(**source)

    commercetools.sync(**job)

    assert_arrived_as_it_is(merchant)
    commercetools.assert_settled(**job)
    assert commercetools.verify().differences == 0


@pytest.mark.parametrize("in_source", [True, False])
def test_keys_at_odds_over_one_tax_category_stop_the_run(commercetools, merchant, source, in_source):
    commercetools.connections["new"]["prices_include_tax"] = not in_source
    commercetools.read_from(**source, prices_include_tax=in_source)

    with pytest.raises(ConfigError, match=r'"prices_include_tax" is .* same tax category, "Standard"'):
        commercetools.sync(force=True, **JOB)

    assert (merchant.all("products"), merchant.all("tax-categories")) == ([], [])


@pytest.mark.parametrize(("old", "new"), [(True, True), (False, False), (True, None), (None, False)])
def test_keys_that_do_not_contradict_each_other_change_no_amount(commercetools, merchant, old, new):
    commercetools.connections["new"] |= {} if new is None else {"prices_include_tax": new}
    from_files(commercetools, **{} if old is None else {"prices_include_tax": old})
    commercetools.sync(**JOB)
    assert_arrived_as_it_is(merchant)

    commercetools.connections["new"].pop("prices_include_tax", None)
    from_files(commercetools)

    commercetools.assert_settled(**JOB)


def test_a_category_of_the_target_that_treats_tax_otherwise_fails_the_product(commercetools, merchant):
    create_tax(merchant, RATES | {"DE": (0.19, False)})
    from_files(commercetools)

    (failure,) = commercetools.sync(may_fail=True, **JOB).failures

    assert "another includedInPrice than the source's in DE" in failure.reason
    assert "map.tax_classes" in failure.reason
    assert merchant.all("products") == []
    commercetools.sync(map={"tax_classes": {"standard": "Imported"}}, **JOB)
    tax = merchant.send("GET", f"tax-categories/{merchant.one('products', 'pump')['taxCategory']['id']}")
    assert {each["country"]: (each["amount"], each["includedInPrice"]) for each in tax["rates"]} == RATES
    assert amounts_in(merchant) == AMOUNTS


@pytest.mark.parametrize(
    ("country", "change"),
    [("DE", {"includedInPrice": False}), ("US", {"includedInPrice": True}), ("US", {"amount": 0.1})],
)
def test_verify_notices_a_rate_that_makes_a_buyer_pay_otherwise(commercetools, merchant, country, change):
    from_files(commercetools)
    commercetools.sync(**JOB)
    (tax,) = merchant.all("tax-categories")
    (rate,) = (each for each in tax["rates"] if each["country"] == country)
    draft = {name: rate[name] for name in ("name", "amount", "includedInPrice", "country")} | change

    merchant.update(
        "tax-categories", tax, {"action": "replaceTaxRate", "taxRateId": rate["id"], "taxRate": draft}
    )

    summary = commercetools.verify()
    assert (summary.status, summary.differences) == ("failed", 1)


@pytest.mark.parametrize(("cents", "differences"), [(1200, 1), (1000, 0)])
def test_verify_notices_a_countrys_price_that_only_the_target_has(
    commercetools, merchant, cents, differences
):
    commercetools.sync(simple("MUG", "10.00"))
    price = {"value": {"currencyCode": "EUR", "centAmount": cents}, "country": "FR"}

    merchant.edit("mug", {"action": "addPrice", "variantId": 1, "price": price, "staged": False})

    assert commercetools.verify().differences == differences


def test_a_price_that_was_cut_is_noticed_and_put_right(commercetools, merchant):
    from_files(commercetools)
    commercetools.sync(**JOB)
    (price,) = (each for each in merchant.all("standalone-prices") if each["value"]["centAmount"] == 11900)
    cut = {"action": "changeValue", "value": {"currencyCode": "EUR", "centAmount": 10000}}
    merchant.update("standalone-prices", price, cut)

    assert commercetools.verify().differences == 1
    commercetools.sync(**JOB)
    assert amounts_in(merchant) == AMOUNTS


@pytest.mark.parametrize("key", [None, False])
def test_a_gross_price_meets_a_mixed_category_in_the_jobs_country(commercetools, merchant, key):
    create_tax(merchant, RATES)
    commercetools.connections["new"] |= {} if key is None else {"prices_include_tax": key}

    commercetools.sync(simple("MUG", "119.00"), country="DE")

    assert merchant.variants("mug")["MUG"]["prices"][0]["value"]["centAmount"] == 11900
    commercetools.assert_settled(country="DE")
    assert commercetools.verify().differences == 0


def test_a_gross_price_that_only_some_buyers_would_pay_is_never_passed_in_silence(commercetools, merchant):
    create_tax(merchant, RATES)
    rates = CountryRate(country="DE", rate=19), CountryRate(country="US", rate=8)
    mug = simple("MUG", "119.00", tax=TaxClass(name="Standard", countries=rates))
    assert "in some countries only" in commercetools.sync(mug, may_fail=True).failures[0].reason

    commercetools.connections["new"]["prices_include_tax"] = True
    (group,) = commercetools.sync(mug).loss_report

    assert (group.kind, group.values[0].value, commercetools.verify().differences) == ("obstructed", "US", 1)


@pytest.mark.parametrize("between", ["canonical", "commercetools"])
def test_a_converted_file_in_between_changes_nothing(commercetools, merchant, tmp_path, between):
    out = tmp_path / ("between.jsonl" if between == "canonical" else "between.json")
    assert convert_file(CASE, between, out, FileOptions()).products.created == 1
    commercetools.read_from(between, path=out)

    commercetools.sync(**JOB)

    assert_arrived_as_it_is(merchant)


def test_a_canonical_file_that_only_has_gross_amounts_is_not_cut_either(commercetools, merchant, tmp_path):
    convert_file(CASE, "canonical", tmp_path / "new.jsonl", FileOptions(prices_include_tax=True))
    (pump,) = read_catalog(tmp_path / "new.jsonl")
    commercetools.put(
        pump.map_variants(
            lambda each: each.but(prices=tuple(price.without("tax_by_country") for price in each.prices))
        )
    )
    commercetools.connections["new"]["prices_include_tax"] = False
    with pytest.raises(ConfigError, match="same tax category"):
        commercetools.sync()

    del commercetools.connections["new"]["prices_include_tax"]
    commercetools.sync()

    assert_arrived_as_it_is(merchant)


def test_a_canonical_target_drops_the_mark_with_the_amount_that_it_described(tmp_path):
    project = Project(tmp_path, {"platform": "canonical", "path": "out.jsonl"})
    marked = Price(currency="EUR", amount=Amount(gross=119, net=119), tax_by_country=True)
    project.sync(simple("MUG", prices=(marked,)))
    assert '"tax_by_country":true' in (tmp_path / "out.jsonl").read_text()

    project.sync(simple("MUG", prices=(Price(currency="EUR", amount=Amount(gross=119, net=100)),)))

    assert "tax_by_country" not in (tmp_path / "out.jsonl").read_text()
    project.assert_settled()


def test_inspect_reads_the_case():
    found = inspect_file(CASE, FileOptions())

    assert (found.products.failed, found.variants.read, set(found.currencies)) == (0, 1, {"EUR", "USD"})


def test_the_public_channel_gives_shopware_its_base_price(project, source):
    project.read_from(**source)

    summary = project.sync(public_channel="web", **JOB)

    assert base_price(project) == (119, 100)
    assert {("adjusted", "tax"), ("unsupported", "prices")} <= losses(summary)
    project.assert_settled(public_channel="web", **JOB)
    assert project.verify().differences == 0
    project.configure(public_channel="dealer_EU", **JOB)
    assert "99.00 gross" in project.verify().changes[0].details[0]


@pytest.mark.parametrize(
    ("country", "key", "held"), [("US", {}, (128.52, 119)), ("DE", {"prices_include_tax": False}, (119, 100))]
)
def test_the_jobs_country_says_whether_the_amount_is_gross(project, country, key, held):
    from_files(project, **key)

    project.sync(public_channel="web", country=country)

    assert (base_price(project), project.verify().differences) == (held, 0)


def test_a_prices_own_country_outranks_the_jobs(project, tmp_path):
    folder = shutil.copytree(CASE, tmp_path / "case")
    page = json.loads((folder / "standalone-prices.json").read_text())
    page["results"][2]["country"] = "US"
    (folder / "standalone-prices.json").write_text(json.dumps(page))
    project.read_from("commercetools", path=folder)

    project.sync(public_channel="web", **JOB)

    with Admin(project.connections["new"]) as admin:
        dollar = admin.one("currency", isoCode="USD")["id"]
        row = admin.one("product", "prices", productNumber="PMP")
    held = [
        each for holder in (row, *row["prices"]) for each in holder["price"] if each["currencyId"] == dollar
    ]
    assert {(each["gross"], each["net"]) for each in held} == {(135, 125)}


@pytest.mark.parametrize("country", [{}, {"country": "FR"}])
def test_without_a_country_that_decides_the_failure_names_the_key(shopify, country):
    from_files(shopify)

    (failure,) = shopify.sync(public_channel="web", may_fail=True, **country).failures

    assert "include tax in DE and not in US" in failure.reason
    assert 'Set "country" in the job' in failure.reason
    assert any(
        'country = <where its buyers are: "DE" or "US">' in each for each in findings(shopify, **country)
    )


@pytest.mark.parametrize(("country", "paid"), [("DE", "119.00"), ("US", "128.52")])
def test_the_public_channel_gives_shopify_its_price(shopify, country, paid):
    from_files(shopify)

    shopify.sync(public_channel="web", country=country)

    with shopify_admin.Merchant(shopify.connections["new"]) as merchant:
        assert merchant.all("productVariants", "sku price") == [{"sku": "PMP", "price": paid}]
    shopify.assert_settled(public_channel="web", country=country)
    assert shopify.verify().differences == 0


def test_the_public_channel_gives_a_shopify_file_its_price(tmp_path):
    table = {"path": "out.csv", "currency": "EUR", "locale": EN, "prices_include_tax": True}
    project = Project(tmp_path, {"platform": "shopify", **table})
    from_files(project)

    project.sync(public_channel="web", **JOB)

    header, row = (line.split(",") for line in (tmp_path / "out.csv").read_text("utf-8-sig").splitlines())
    assert row[header.index("Variant Price")] == "119.00"


def test_convert_takes_the_public_channel_and_names_its_option(tmp_path):
    def convert(**job):
        return convert_file(
            CASE, "shopify-csv", tmp_path / "out.csv", FileOptions(currency="EUR"), country="DE", **job
        )

    with pytest.raises(InputError, match=r'--public-channel.*"dealer_EU" or "web"'):
        convert()
    with pytest.raises(InputError, match=r'--public-channel is "wbe"'):
        convert(public_channel="wbe")
    convert(public_channel="web")

    assert ",119.00," in (tmp_path / "out.csv").read_text("utf-8-sig")


def test_without_a_public_channel_the_failure_and_the_checks_name_the_key_and_the_channels(project):
    from_files(project)

    proposals = [each for each in findings(project, **JOB) if "channel" in each]
    summary = catalog_sync.migrate("move", config=project.config)

    assert '"public_channel"' in summary.failures[0].reason
    assert '"dealer_EU" or "web"' in summary.failures[0].reason
    assert [each.partition("In the job: ")[2] for each in proposals] == [
        'public_channel = <the one whose prices are public: "dealer_EU" or "web">'
    ]
    assert proposals[0] in summary.warnings


def test_an_unknown_public_channel_stops_the_run(project):
    from_files(project)

    with pytest.raises(ConfigError, match=r'"wbe".*Choose "dealer_EU" or "web"'):
        project.sync(public_channel="wbe", **JOB)

    assert any('"public_channel" is "wbe"' in each for each in findings(project, public_channel="wbe", **JOB))


def test_a_project_keeps_its_prices_by_channel_whatever_the_public_one(commercetools, merchant):
    from_files(commercetools)

    commercetools.sync(public_channel="web", **JOB)

    assert_arrived_as_it_is(merchant)
