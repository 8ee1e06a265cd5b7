"""What every target must do. It is judged by what it reads back."""

from decimal import Decimal

import pytest

from catalog_sync.canonical import Brand, Choice, ChoiceAttribute, Seo, StockLevel, TextAttribute
from tests.builders import DE, EN, category, own, price, shirt, simple, variant
from tests.project import counts


@pytest.fixture
def project(any_project):
    return any_project


def english(texts):
    return next((text for locale, text in texts.items() if locale.startswith("en")), None)


def german(texts):
    return next((text for locale, text in texts.items() if locale.startswith("de")), None)


def option_values(product):
    names = {
        (option.key, value.key): english(value.name) for option in product.options for value in option.values
    }
    return {variant.sku: [names[pair] for pair in variant.options.items()] for variant in product.variants}


def test_a_family_is_created_and_reads_back(project):
    small = variant(
        "SHIRT-S",
        "19.90",
        size="S",
        barcode="4006381333931",
        weight_grams=180,
        stock=(StockLevel(quantity=3),),
    )
    large = variant("SHIRT-L", size="L", prices=(price("21.90", was="25.00"), price("24.00", "USD")))
    summary = project.sync(
        shirt(small, large, name={EN: "Shirt", DE: "Hemd"}, description={EN: "<p>Soft.</p>"})
    )

    shown = project.shown("SHIRT-S")
    assert counts(summary) == {"created": 1}
    assert (english(shown.name), german(shown.name), english(shown.description)) == (
        "Shirt",
        "Hemd",
        "<p>Soft.</p>",
    )
    assert shown.status == "active"
    assert option_values(shown) == {own("SHIRT-S"): ["S"], own("SHIRT-L"): ["L"]}
    first = project.variant("SHIRT-S")
    assert (first.barcode, first.weight_grams) == ("4006381333931", 180)
    assert sum(level.quantity for level in first.stock) == 3
    assert project.prices("SHIRT-S") == {"EUR": "19.90"}
    assert project.prices("SHIRT-L") == {"EUR": "21.90", "USD": "24.00"}


def test_a_second_sync_writes_nothing(project):
    project.sync(shirt("S", "M", description={EN: "<p>Caf&eacute; & more<br>"}), simple("MUG"))
    assert counts(project.assert_settled()) == {"unchanged": 2}


def test_without_its_state_a_sync_creates_no_duplicate(project):
    nameless = shirt(variant(None, size="S", id="s"), variant("SHIRT-M", size="M"))
    project.sync(nameless, simple("MUG"))
    before = project.shown("SHIRT-M"), project.shown("MUG")
    project.lose_state()

    assert counts(project.sync()) == {"unchanged": 2}
    assert (project.shown("SHIRT-M"), project.shown("MUG")) == before


def material(name):
    return (
        ChoiceAttribute(
            key="material", name={EN: "Test material"}, type="choice", value=Choice(key=name, name={EN: name})
        ),
    )


def texts_in(product):
    return product.model_dump_json()


GROUPS = {
    "content": (
        {"name": {EN: "Mug"}},
        {"name": {EN: "Beaker"}},
        lambda shown: english(shown.name) == "Beaker",
    ),
    "brand": (
        {"brand": Brand(key="a", name={EN: "Test brand A"})},
        {"brand": Brand(key="b", name={EN: "Test brand B"})},
        lambda shown: "Test brand B" in texts_in(shown) and "Test brand A" not in texts_in(shown),
    ),
    "seo": (
        {"seo": Seo(title={EN: "Old title"})},
        {"seo": Seo(title={EN: "New title"}), "slug": {EN: own("beaker")}},
        lambda shown: (english(shown.seo.title), english(shown.slug)) == ("New title", own("beaker")),
    ),
    "attributes": (
        {"attributes": (TextAttribute(key="test_care", type="text", value="Rinse"),)},
        {"attributes": material("Enamel")},
        lambda shown: "Enamel" in texts_in(shown) and "Rinse" not in texts_in(shown),
    ),
    "variants": ({"barcode": "1"}, {"barcode": "2"}, lambda shown: shown.variants[0].barcode == "2"),
    "prices": (
        {"prices": (price("10.00"),)},
        {"prices": (price("8.01"),)},
        lambda shown: [each.amount.gross for each in shown.variants[0].prices] == [Decimal("8.01")],
    ),
    "stock": (
        {"stock": (StockLevel(quantity=5),)},
        {"stock": (StockLevel(quantity=2),)},
        lambda shown: sum(level.quantity for level in shown.variants[0].stock) == 2,
    ),
    "categories": (
        {"categories": (category("Test kitchen", "Test mugs"),)},
        {"categories": (category("Test gifts"),)},
        lambda shown: [english(each.name) for each in shown.categories] == ["Test gifts"],
    ),
    "status": ({"status": "active"}, {"status": "draft"}, lambda shown: shown.status == "draft"),
}


@pytest.mark.parametrize("group", GROUPS)
def test_each_field_group_is_updated(project, group):
    before, after, has_arrived = GROUPS[group]
    project.sync(simple("MUG", **before))
    created = project.shown("MUG")
    assert not has_arrived(created)

    assert counts(project.sync(simple("MUG", **after))) == {"updated": 1}
    assert has_arrived(project.shown("MUG"))
    assert project.shown("MUG").id == created.id
    project.assert_settled()


def test_variants_are_added_and_removed_and_the_others_keep_their_identity(project):
    project.sync(shirt("S", "M"))
    kept = project.variant("SHIRT-M").id

    project.sync(shirt("M", "L"))

    assert option_values(project.shown("SHIRT-M")) == {own("SHIRT-M"): ["M"], own("SHIRT-L"): ["L"]}
    assert project.variant("SHIRT-M").id == kept
    project.assert_settled()


def test_a_renamed_sku_or_option_value_updates_the_variant_in_place(project):
    project.sync(shirt("S", "M"))
    before = project.variant("SHIRT-S").id, project.variant("SHIRT-M").id

    project.sync(shirt(variant("SHIRT-SMALL", size="S"), variant("SHIRT-M", size="Medium", id="other")))

    assert (project.variant("SHIRT-SMALL").id, project.variant("SHIRT-M").id) == before
    assert option_values(project.shown("SHIRT-M"))[own("SHIRT-M")] == ["Medium"]


def test_two_variants_swap_their_skus(project):
    project.sync(shirt(variant("A", size="S", id="s"), variant("B", size="M", id="m")))
    project.sync(shirt(variant("B", size="S", id="s"), variant("A", size="M", id="m")))
    assert option_values(project.shown("A")) == {own("B"): ["S"], own("A"): ["M"]}


def test_a_sku_moves_to_an_earlier_product(project):
    project.sync(simple("MUG"), shirt("S", "M"))
    mug = project.shown("MUG").id

    project.sync(simple("MUG").map_variants(lambda only: only.but(sku=own("SHIRT-M"))), shirt("S"))

    assert project.shown("SHIRT-M").id == mug
    assert len(project.shown("SHIRT-S").variants) == 1


def test_the_only_sku_of_a_product_that_left_the_source_moves_to_another(project):
    project.sync(shirt("S"), simple("MUG"))

    summary = project.sync(shirt("S", variant("MUG", size="M")))

    assert counts(summary) == {"updated": 1, "archived": 1}
    assert option_values(project.shown("SHIRT-S")) == {own("SHIRT-S"): ["S"], own("MUG"): ["M"]}
    project.assert_settled()


def test_a_simple_product_gains_variants_and_loses_them_again(project):
    project.sync(shirt(variant("SHIRT-S")))
    id_ = project.shown("SHIRT-S").id

    project.sync(shirt("S", variant("SHIRT-M", "12.00", size="M")))
    assert option_values(project.shown("SHIRT-S")) == {own("SHIRT-S"): ["S"], own("SHIRT-M"): ["M"]}
    project.assert_settled()

    project.sync(shirt(variant("SHIRT-M", "12.00")))
    assert (project.shown("SHIRT-M").id, project.shown("SHIRT-M").is_simple) == (id_, True)
    assert project.prices("SHIRT-M") == {"EUR": "12.00"}
    project.assert_settled()


def test_a_product_that_leaves_the_source_is_archived_until_it_returns(project):
    project.sync(simple("MUG"), simple("CUP"))

    assert counts(project.sync(simple("CUP"))) == {"unchanged": 1, "archived": 1}
    assert project.shown("MUG").status != "active"
    project.assert_settled()

    assert counts(project.sync(simple("MUG"), simple("CUP"), on_conflict="fail")) == {
        "unchanged": 1,
        "updated": 1,
    }
    assert project.shown("MUG").status == "active"


def test_a_product_that_leaves_the_source_is_deleted_if_the_job_says_so(project):
    project.sync(shirt("S", "M"), simple("CUP"))
    assert counts(project.sync(simple("CUP"), on_missing="delete")) == {"unchanged": 1, "deleted": 1}
    assert project.shown("SHIRT-S") is None
    project.assert_settled(on_missing="delete")


def test_what_another_job_wrote_survives(project):
    theirs = shirt(
        variant("SHIRT-S", size="S", prices=(price("10.00"), price("11.00", "CHF"))),
        "XL",
        name={EN: "Shirt", DE: "Hemd"},
        categories=(category("Test sale"),),
    )
    project.connections["erp"] = project.connections["old"]
    project.sync(theirs, simple("CUP"), job="theirs", source="erp")

    summary = project.sync(
        shirt(variant("SHIRT-S", "8.90", size="S"), name={EN: "Tee"}, categories=(category("Test tops"),))
    )

    shown = project.shown("SHIRT-S")
    assert counts(summary) == {"updated": 1}
    assert project.prices("SHIRT-S") == {"EUR": "8.90", "CHF": "11.00"}
    assert (english(shown.name), german(shown.name)) == ("Tee", "Hemd")
    assert sorted(english(each.name) for each in shown.categories) == ["Test sale", "Test tops"]
    assert project.variant("SHIRT-XL") is not None
    assert project.shown("CUP").status == "active"
    project.assert_settled()


def test_a_job_writes_only_the_groups_that_it_owns(project):
    project.sync(simple("MUG", "10.00", name={EN: "Mug"}))
    summary = project.sync(simple("MUG", "7.50", name={EN: "Beaker"}), simple("CUP"), fields=["prices"])

    assert counts(summary) == {"updated": 1, "skipped": 1}
    assert (english(project.shown("MUG").name), project.prices("MUG")) == ("Mug", {"EUR": "7.50"})
    assert project.shown("CUP") is None
