"""Whatever the edit, the actions computed for it leave the sandbox with the wanted product."""

import itertools
from contextlib import closing
from dataclasses import dataclass, replace
from decimal import Decimal

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.canonical import CountryRate, Media, TaxClass
from catalog_sync.canonical.change import Create, Delete, Update, Written
from catalog_sync.canonical.loss import Losses
from catalog_sync.config.file import load_config
from catalog_sync.sandbox import Settings, serve
from tests.adapters.commercetools.support import attribute, stock
from tests.builders import EN, category, family, own, price, variant
from tests.commercetools_admin import Merchant, values_of
from tests.project import Project

IDS = "abcd"
SCOPES = [("EUR", None), ("EUR", "AT"), ("USD", None)]
COMBINATIONS = list(itertools.product(("S", "M"), ("Red", "Blue")))
UNSHRUNK = settings(phases=[Phase.generate])
"""Shrinking a failure over HTTP takes minutes."""
_numbers = itertools.count()


@dataclass(frozen=True)
class Sketch:
    """A product in brief. Each list holds one entry for each of `IDS`, and `members` picks from them."""

    name: str
    is_active: bool
    categories: set
    fabric: str | None
    members: list
    skus: list
    combinations: list
    notes: list
    prices: list
    images: list
    quantities: list


def for_each_variant(strategy):
    return st.lists(strategy, min_size=len(IDS), max_size=len(IDS))


def few(values, **sizes):
    return st.lists(st.sampled_from(values), unique=True, **sizes)


FIELDS = {
    "name": st.sampled_from(["Shirt", "Blouse"]),
    "is_active": st.booleans(),
    "categories": st.sets(st.sampled_from(["Men", "Sale"])),
    "fabric": st.sampled_from([None, "Wool", "Silk"]),
    "members": few(range(len(IDS)), min_size=1),
    "skus": st.permutations("VWXYZ"),
    "combinations": st.permutations(COMBINATIONS),
    "notes": for_each_variant(st.sampled_from([None, "New", "Last"])),
    "prices": for_each_variant(st.dictionaries(st.sampled_from(SCOPES), st.sampled_from([0, 999, 1000]))),
    "images": for_each_variant(few([f"https://img.example/{n}.jpg" for n in range(3)])),
    "quantities": for_each_variant(st.integers(0, 2)),
}
sketches = st.builds(Sketch, **FIELDS)
edits = st.fixed_dictionaries(
    {"members": FIELDS["members"]}, optional={n: s for n, s in FIELDS.items() if n != "members"}
)


def product_of(sketch, key, ids):
    def texts(**values):
        return tuple(attribute(name, "text", value) for name, value in values.items() if value)

    variants = (
        variant(
            f"{key}-{sketch.skus[n]}",
            id=ids.get(IDS[n], IDS[n]),
            size=sketch.combinations[n][0],
            colour=sketch.combinations[n][1],
            attributes=texts(note=sketch.notes[n]),
            prices=tuple(
                price(str(Decimal(cents) / 100), currency, country=country)
                for (currency, country), cents in sketch.prices[n].items()
            ),
            media=tuple(Media(url=url) for url in sketch.images[n]),
            stock=stock(sketch.quantities[n]),
        )
        for n in sketch.members
    )
    return family(
        key,
        *variants,
        name={EN: sketch.name},
        slug={EN: key},
        status="active" if sketch.is_active else "draft",
        categories=tuple(map(category, sorted(sketch.categories))),
        attributes=texts(fabric=sketch.fabric),
    )


def assert_holds(merchant, sketch, key, ids):
    product, variants = merchant.product(key), merchant.variants(key)
    versions, quantities = product["masterData"], merchant.stock()
    data, standalone = versions["current"], merchant.all("standalone-prices")
    names = {each["id"]: each["name"][EN] for each in merchant.all("categories")}
    assert (versions["published"], versions["hasStagedChanges"]) == (sketch.is_active, False)
    assert (data["name"], {names[each["id"]] for each in data["categories"]}) == (
        {EN: sketch.name},
        sketch.categories,
    )
    assert variants.keys() == {f"{key}-{sketch.skus[n]}" for n in sketch.members}
    assert {each["sku"] for each in standalone} <= set(map(own, variants))
    for n in sketch.members:
        held = variants[sku := f"{key}-{sketch.skus[n]}"]
        values = values_of(data) | values_of(held)
        prices = held.get("prices") or [each for each in standalone if each["sku"] == own(sku)]
        assert (str(held["id"]), held.get("published", sketch.is_active)) == (ids[IDS[n]], sketch.is_active)
        assert (values["test-size"]["key"], values["test-colour"]["key"]) == sketch.combinations[n]
        assert (values.get("note"), values.get("fabric")) == (sketch.notes[n], sketch.fabric)
        assert ([each["url"] for each in held["images"]], quantities[sku]) == (
            sketch.images[n],
            sketch.quantities[n],
        )
        assert sketch.prices[n] == {
            (each["value"]["currencyCode"], each.get("country")): each["value"]["centAmount"]
            for each in prices
        }


@pytest.fixture(scope="module", params=["classic embedded", "classic standalone", "modular standalone"])
def bench(request, tmp_path_factory):
    model, mode = request.param.split()
    with serve("commercetools", Settings(version=model)) as sandbox:
        project = Project(tmp_path_factory.mktemp("edits"), sandbox.connection | {"price_mode": mode})
        target = open_target(load_config(project.config).connection("new"), Traffic())
        with closing(target), Merchant(sandbox.connection) as merchant:
            yield sandbox, target, merchant


def fitted(product):
    """With the tax by country, as planning hands it to the adapter."""
    tax = TaxClass(rate=19, countries=(CountryRate(country="DE", rate=19),))
    return product.map_variants(lambda each: each.but(tax=tax))


def run_through(bench, sketch, changes):
    sandbox, target, merchant = bench
    key, ids, current = f"p{next(_numbers)}", {}, None

    def write():
        wanted = target.admit(fitted(product_of(sketch, key, ids)), current, Losses())
        (outcome,) = target.write([Update(wanted.but(id=current.id), current) if current else Create(wanted)])
        assert isinstance(outcome, Written), outcome
        given = {IDS[n]: outcome.variant_ids[ids.get(IDS[n], IDS[n])] for n in sketch.members}
        return given, target.fetch([outcome.id])[outcome.id]

    try:
        for change in ({}, *changes):
            sketch = replace(sketch, **change)
            ids, current = write()
            assert_holds(merchant, sketch, key, ids)
            assert current.variants[0].id == ids[IDS[sketch.members[0]]]
        writes = sandbox.stats()["writes"]
        write()
        assert sandbox.stats()["writes"] == writes
    finally:
        target.write([Delete(each) for each in target.find(skus=[], keys=[own(key)], slugs=[])])


@settings(UNSHRUNK, max_examples=5)
@given(sketches, st.lists(edits, min_size=2, max_size=2))
def test_random_edits_give_the_wanted_product(bench, sketch, changes):
    run_through(bench, sketch, changes)


@pytest.mark.slow
@settings(UNSHRUNK, max_examples=8)
@given(sketches, st.lists(edits, min_size=4, max_size=4))
def test_longer_runs_of_random_edits_give_the_wanted_product(bench, sketch, changes):
    run_through(bench, sketch, changes)
