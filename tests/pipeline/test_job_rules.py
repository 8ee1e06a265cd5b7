"""A job's rules, as far as the shop."""

import sys
from datetime import UTC, datetime, timedelta

import pytest

from catalog_sync import ConfigError, GuardError
from catalog_sync.canonical import Choice, Option, Product, Variant
from catalog_sync.state import runs
from tests.builders import EN, family, own, price, shirt, simple, variant
from tests.chain import chain
from tests.project import counts, losses

SIZES, COLOURS = ("S", "M", "L"), ("Red", "Blue")


def coat(sizes=SIZES):
    variants = (
        variant(f"COAT-{size}-{colour}", size=size, colour=colour) for size in sizes for colour in COLOURS
    )
    return family("COAT", *variants, slug={EN: own("coat")})


def suit(**prices):
    axes = ("Size", "Colour", "Cut", "Cloth")
    rows = [("S", "Red", "Slim", "Wool"), ("S", "Red", "Slim", "Silk"), ("M", "Red", "Wide", "Wool")]
    options = tuple(
        Option(
            key=axis,
            name={EN: axis},
            values=tuple(Choice(key=v, name={EN: v}) for v in dict.fromkeys(column)),
        )
        for axis, column in zip(axes, zip(*rows, strict=True), strict=True)
    )
    variants = tuple(
        variant(f"SUIT{rank}", prices.get(f"SUIT{rank}", "10.00")).but(
            options=dict(zip(axes, row, strict=True))
        )
        for rank, row in enumerate(rows)
    )
    return Product(id="suit", key=own("suit"), name={EN: "Suit"}, options=options, variants=variants)


@pytest.fixture
def hook(project):
    yield lambda body: (project.folder / "own_rules.py").write_text(f"def tidy(product):\n    {body}\n")
    sys.modules.pop("own_rules", None)


@pytest.fixture
def small_families(commercetools):
    commercetools.connections["new"]["max_variants"] = 4
    return commercetools


def test_a_product_that_stops_passing_the_filter_is_withdrawn(project):
    only = {"include": {"tags": ["eu"]}}
    first = project.sync(simple("MUG", tags=("eu",)), simple("JUG", tags=("eu",)), simple("CUP"), **only)
    assert (counts(first), project.shown("CUP")) == ({"created": 2, "skipped": 1}, None)

    project.sync(simple("MUG"), simple("JUG", tags=("eu",)), **only)

    assert (project.shown("MUG").status, project.shown("JUG").status) == ("draft", "active")
    project.assert_settled(**only)


def test_two_jobs_with_different_filters_leave_each_others_products_alone(project):
    project.put(simple("MUG", tags=("a",)), simple("CUP", tags=("b",)))
    for _ in range(2):
        for name in "ab":
            project.sync(job=name, include={"tags": name}, on_missing="delete")
    assert [product.status for product in project.products()] == ["active", "active"]


def test_a_missing_currency_is_refused_until_the_job_gives_a_rate(project):
    refused = project.sync(simple("MUG", prices=(price("10.00", "USD"),)), may_fail=True)
    assert '"exchange_rates"' in refused.failures[0].reason

    summary = project.sync(exchange_rates={"USD": 0.92})

    assert project.prices("MUG") == {"EUR": "9.20", "USD": "10.00"}
    assert ("generated", "prices") in losses(summary)


def test_a_hook_changes_leaves_out_or_fails_one_product_at_a_time(project, hook):
    hook(
        'return {"Mug": lambda: product.but(name={"en-GB": "MUG!"}), "Cup": lambda: None,'
        ' "Jug": lambda: 1 / 0, "Pot": lambda: product.but(status="gone"),'
        ' "Pan": lambda: product.but(id="x")}[product.name["en-GB"]]()'
    )
    summary = project.sync(
        *map(simple, ("MUG", "CUP", "JUG", "POT", "PAN")), hook="own_rules:tidy", may_fail=True
    )

    assert counts(summary) == {"created": 1, "skipped": 1, "failed": 3}
    assert project.shown("MUG").name == {EN: "MUG!"}
    jug, pot, pan = (failure.reason for failure in summary.failures)
    assert "ZeroDivisionError: division by zero (own_rules.py, line 2)" in jug
    assert ('"status"' in pot, '"id"' in pan) == (True, True)


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("no_rules:tidy", "not installed"),
        ("own_rules:other", 'no function "other"'),
        ("x", "module:function"),
    ],
)
def test_a_hook_that_is_not_there_is_a_fault_of_the_configuration(project, hook, name, fault):
    hook("return product")
    with pytest.raises(ConfigError, match=fault):
        project.sync(simple("MUG"), hook=name)


def test_a_strict_job_stops_at_any_loss_before_it_writes(project):
    with pytest.raises(GuardError, match="strict") as stop:
        project.sync(simple("CUP"), simple("MUG", name={EN: "3<5 cm"}), strict=True, force=True)
    assert project.products() == []
    assert ("adjusted", "name") in losses(project.report(stop.value.run))
    assert counts(project.sync(simple("CUP"), strict=True)) == {"created": 1}


def test_a_fourth_option_is_folded_into_the_third(shopify):
    summary = shopify.sync(suit())

    shown = shopify.shown("SUIT0")
    assert [value.key for value in shown.options[2].values] == ["Slim / Wool", "Slim / Silk", "Wide / Wool"]
    assert (shown.options[2].key, ("adjusted", "options") in losses(summary)) == ("Cut & Cloth", True)
    shopify.lose_state()
    shopify.sync(suit(SUIT1="12.00"))
    assert [each.id for each in shopify.shown("SUIT0").variants] == [each.id for each in shown.variants]
    assert shopify.prices("SUIT1") == {"EUR": "12.00"}


def test_a_product_with_too_many_options_is_skipped_if_the_job_says_so(shopify):
    summary = shopify.sync(suit(), too_many_options="skip")
    assert (counts(summary), losses(summary)) == ({"skipped": 1}, {("unsupported", "options")})


def test_too_many_variants_fail_or_are_skipped_and_never_cut_short(small_families):
    project = small_families
    project.sync(coat(["S"]), country="DE")
    assert "too_many_variants" in project.sync(coat(), country="DE", may_fail=True).failures[0].reason
    assert counts(project.sync(country="DE", too_many_variants="skip", on_missing="delete")) == {"skipped": 1}
    assert len(project.shown("COAT-S-Red").variants) == 2


@pytest.mark.parametrize(("by", "names"), [({}, COLOURS), ({"split_by": "test size"}, SIZES)])
def test_a_split_product_stays_split_the_same_way(small_families, by, names):
    project, job = small_families, {"country": "DE", "too_many_variants": "split", **by}

    summary = project.sync(coat(), **job)

    assert (summary.products.read, summary.variants.read) == (1, 6)
    assert sorted(each.name[EN] for each in project.products()) == sorted(f"Coat - {name}" for name in names)
    project.assert_settled(**job)
    before = project.variant("COAT-M-Red").id, project.shown("COAT-M-Red").id
    project.sync(coat(["S", "M"]), on_missing="delete", **job)
    assert (project.variant("COAT-M-Red").id, project.shown("COAT-M-Red").id) == before
    assert project.shown("COAT-L-Red") is None
    assert project.verify().differences == 0


def test_a_product_that_outgrows_the_target_hands_its_skus_to_its_parts(small_families):
    project, job = small_families, {"country": "DE", "too_many_variants": "split"}
    project.sync(coat(["S", "M"]), **job)
    assert counts(project.sync(coat(), **job)) == {"created": 2, "archived": 1}
    assert project.shown("COAT-S-Red").name == {EN: "Coat - Red"}
    project.assert_settled(**job)


def test_two_products_exchange_variants(any_project):
    def families(first, second):
        return [
            family(key, variant(f"{key}-S", size="S"), variant(sku, size="M"))
            for key, sku in (("TOP", first), ("TEE", second))
        ]

    any_project.sync(*families("ONE", "TWO"), country="DE")
    any_project.sync(*families("TWO", "ONE"), country="DE", on_conflict="fail")

    assert {each.sku for each in any_project.shown("TOP-S").variants} == {own("TOP-S"), own("TWO")}
    assert {each.sku for each in any_project.shown("TEE-S").variants} == {own("TEE-S"), own("ONE")}
    any_project.assert_settled(country="DE")


def test_a_source_of_texts_alone_updates_a_family(project):
    project.sync(shirt("S", "M"))
    texts = Product(id="SHIRT", name={EN: "Blouse"}, variants=(Variant(id="only"),))
    assert losses(project.sync(texts, tax_rate=19)) == set()
    assert (project.shown("SHIRT-M").name, len(project.shown("SHIRT-M").variants)) == ({EN: "Blouse"}, 2)


def test_a_dated_price_comes_and_goes_though_the_source_does_not_change(tmp_path, monkeypatch):
    now = datetime.now(UTC)
    sale = price("8.00", valid_from=now + timedelta(hours=1), valid_until=now + timedelta(hours=2))
    with chain(tmp_path, "commercetools", "shopware") as shops:
        shops.stock(simple("MUG", prices=(price("10.00"), sale)), simple("CUP"))
        monkeypatch.setattr(
            "catalog_sync.adapters.commercetools.live.LiveProject.changed", lambda *_: iter(())
        )
        seen = []
        for hours in (0, 0.5, 1.5, 1.7, 2.5):

            class Later(datetime):
                @classmethod
                def now(cls, tz=None, ahead=timedelta(hours=hours)):
                    return datetime.now(tz) + ahead

            monkeypatch.setattr(runs, "datetime", Later)
            seen.append((shops.sync().products.read, shops.prices("MUG")["EUR"]))
    assert seen == [(2, "10.00"), (0, "10.00"), (1, "8.00"), (0, "8.00"), (1, "10.00")]
