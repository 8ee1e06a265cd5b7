"""What every target must do. It is judged by what it reads back."""

from collections.abc import Callable, Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

import pytest

from catalog_sync.canonical import Brand, Choice, ChoiceAttribute, Product, Seo, StockLevel, TextAttribute
from catalog_sync.testing.builders import DE, EN, category, own, price, shirt, simple, variant
from catalog_sync.testing.project import Project, counts


def english(texts: Mapping[str, str]) -> str | None:
    return next((text for locale, text in texts.items() if locale.startswith("en")), None)


def german(texts: Mapping[str, str]) -> str | None:
    return next((text for locale, text in texts.items() if locale.startswith("de")), None)


def option_values(product: Product) -> dict[str | None, list[str | None]]:
    names = {
        (option.key, value.key): english(value.name) for option in product.options for value in option.values
    }
    return {variant.sku: [names[pair] for pair in variant.options.items()] for variant in product.variants}


def material(name: str) -> tuple[ChoiceAttribute]:
    return (
        ChoiceAttribute(
            key="material", name={EN: "Test material"}, type="choice", value=Choice(key=name, name={EN: name})
        ),
    )


def texts_in(product: Product) -> str:
    return product.model_dump_json()


GROUPS: dict[str, tuple[dict[str, Any], dict[str, Any], Callable[[Product], bool]]] = {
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
"""A product's fields before and after, and how to tell that the change has arrived."""


class TargetConformance:
    """Subclass it as `Test…`, with a fixture `connection` that gives a `[connections.x]` table as a dict.

    The shop needs English (its default) and German, and EUR (its default), USD and CHF. Each test writes
    products under a random prefix, and deletes them.
    """

    @pytest.fixture
    def project(self, connection: Mapping[str, object], tmp_path: Path) -> Iterator[Project]:
        project = Project(tmp_path, connection)
        yield project
        project.clean_up()

    def test_a_family_is_created_and_reads_back(self, project: Project) -> None:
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

        shown = project.held("SHIRT-S")
        assert counts(summary) == {"created": 1}
        assert (english(shown.name), german(shown.name), english(shown.description)) == (
            "Shirt",
            "Hemd",
            "<p>Soft.</p>",
        )
        assert shown.status == "active"
        assert option_values(shown) == {own("SHIRT-S"): ["S"], own("SHIRT-L"): ["L"]}
        first = project.held_variant("SHIRT-S")
        assert (first.barcode, first.weight_grams) == ("4006381333931", Decimal(180))
        assert sum(level.quantity for level in first.stock) == 3
        assert project.prices("SHIRT-S") == {"EUR": "19.90"}
        assert project.prices("SHIRT-L") == {"EUR": "21.90", "USD": "24.00"}

    def test_a_second_sync_writes_nothing(self, project: Project) -> None:
        project.sync(shirt("S", "M", description={EN: "<p>Caf&eacute; & more<br>"}), simple("MUG"))
        assert counts(project.assert_settled()) == {"unchanged": 2}

    def test_without_its_state_a_sync_creates_no_duplicate(self, project: Project) -> None:
        nameless = shirt(variant(None, size="S", id="s"), variant("SHIRT-M", size="M"))
        project.sync(nameless, simple("MUG"))
        before = project.held("SHIRT-M"), project.held("MUG")
        project.lose_state()

        assert counts(project.sync()) == {"unchanged": 2}
        assert (project.held("SHIRT-M"), project.held("MUG")) == before

    @pytest.mark.parametrize("group", GROUPS)
    def test_each_field_group_is_updated(self, project: Project, group: str) -> None:
        before, after, has_arrived = GROUPS[group]
        project.sync(simple("MUG", **before))
        created = project.held("MUG")
        assert not has_arrived(created)

        assert counts(project.sync(simple("MUG", **after))) == {"updated": 1}
        updated = project.held("MUG")
        assert has_arrived(updated), f"The new {group} did not arrive. The target shows {updated.to_json()}"
        assert updated.id == created.id
        project.assert_settled()

    def test_variants_are_added_and_removed_and_the_others_keep_their_identity(
        self, project: Project
    ) -> None:
        project.sync(shirt("S", "M"))
        kept = project.held_variant("SHIRT-M").id

        project.sync(shirt("M", "L"))

        assert option_values(project.held("SHIRT-M")) == {own("SHIRT-M"): ["M"], own("SHIRT-L"): ["L"]}
        assert project.held_variant("SHIRT-M").id == kept
        project.assert_settled()

    def test_a_renamed_sku_or_option_value_updates_the_variant_in_place(self, project: Project) -> None:
        project.sync(shirt("S", "M"))
        before = project.held_variant("SHIRT-S").id, project.held_variant("SHIRT-M").id

        project.sync(shirt(variant("SHIRT-SMALL", size="S"), variant("SHIRT-M", size="Medium", id="other")))

        assert (project.held_variant("SHIRT-SMALL").id, project.held_variant("SHIRT-M").id) == before
        assert option_values(project.held("SHIRT-M"))[own("SHIRT-M")] == ["Medium"]

    def test_two_variants_swap_their_skus(self, project: Project) -> None:
        project.sync(shirt(variant("A", size="S", id="s"), variant("B", size="M", id="m")))
        project.sync(shirt(variant("B", size="S", id="s"), variant("A", size="M", id="m")))
        assert option_values(project.held("A")) == {own("B"): ["S"], own("A"): ["M"]}

    def test_a_sku_moves_to_an_earlier_product(self, project: Project) -> None:
        project.sync(simple("MUG"), shirt("S", "M"))
        mug = project.held("MUG").id

        project.sync(simple("MUG").map_variants(lambda only: only.but(sku=own("SHIRT-M"))), shirt("S"))

        assert project.held("SHIRT-M").id == mug
        assert len(project.held("SHIRT-S").variants) == 1

    def test_the_only_sku_of_a_product_that_left_the_source_moves_to_another(self, project: Project) -> None:
        project.sync(shirt("S"), simple("MUG"))

        summary = project.sync(shirt("S", variant("MUG", size="M")))

        assert counts(summary) == {"updated": 1, "archived": 1}
        assert option_values(project.held("SHIRT-S")) == {own("SHIRT-S"): ["S"], own("MUG"): ["M"]}
        project.assert_settled()

    def test_a_simple_product_gains_variants_and_loses_them_again(self, project: Project) -> None:
        project.sync(shirt(variant("SHIRT-S")))
        id_ = project.held("SHIRT-S").id

        project.sync(shirt("S", variant("SHIRT-M", "12.00", size="M")))
        assert option_values(project.held("SHIRT-S")) == {own("SHIRT-S"): ["S"], own("SHIRT-M"): ["M"]}
        project.assert_settled()

        project.sync(shirt(variant("SHIRT-M", "12.00")))
        assert (project.held("SHIRT-M").id, project.held("SHIRT-M").is_simple) == (id_, True)
        assert project.prices("SHIRT-M") == {"EUR": "12.00"}
        project.assert_settled()

    def test_a_product_that_leaves_the_source_is_archived_until_it_returns(self, project: Project) -> None:
        project.sync(simple("MUG"), simple("CUP"))

        assert counts(project.sync(simple("CUP"))) == {"unchanged": 1, "archived": 1}
        assert project.held("MUG").status != "active"
        project.assert_settled()

        assert counts(project.sync(simple("MUG"), simple("CUP"), on_conflict="fail")) == {
            "unchanged": 1,
            "updated": 1,
        }
        assert project.held("MUG").status == "active"

    def test_a_product_that_leaves_the_source_is_deleted_if_the_job_says_so(self, project: Project) -> None:
        project.sync(shirt("S", "M"), simple("CUP"))
        assert counts(project.sync(simple("CUP"), on_missing="delete")) == {"unchanged": 1, "deleted": 1}
        assert project.shown("SHIRT-S") is None
        project.assert_settled(on_missing="delete")

    def test_what_another_job_wrote_survives(self, project: Project) -> None:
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

        shown = project.held("SHIRT-S")
        assert counts(summary) == {"updated": 1}
        assert project.prices("SHIRT-S") == {"EUR": "8.90", "CHF": "11.00"}
        assert (english(shown.name), german(shown.name)) == ("Tee", "Hemd")
        assert sorted(english(each.name) or "" for each in shown.categories) == ["Test sale", "Test tops"]
        assert project.held("SHIRT-XL").id == shown.id
        assert project.held("CUP").status == "active"
        project.assert_settled()

    def test_a_job_writes_only_the_groups_that_it_owns(self, project: Project) -> None:
        project.sync(simple("MUG", "10.00", name={EN: "Mug"}))
        summary = project.sync(simple("MUG", "7.50", name={EN: "Beaker"}), simple("CUP"), fields=["prices"])

        assert counts(summary) == {"updated": 1, "skipped": 1}
        assert (english(project.held("MUG").name), project.prices("MUG")) == ("Mug", {"EUR": "7.50"})
        assert project.shown("CUP") is None
