import itertools

import pytest

from catalog_sync.canonical import StockLevel
from tests.builders import EN, family, own, price, shirt, simple, variant
from tests.project import counts, losses
from tests.sandbox.shopify.admin import linked
from tests.shopify_admin import is_operation, mutations_sent, schema_violations

IDENTITY = "id inventoryItem { id }"


def stock(default=None, **named):
    levels = [StockLevel(quantity=default)] if default is not None else []
    return (*levels, *(StockLevel(location=name, quantity=quantity) for name, quantity in named.items()))


def titles(merchant):
    return [each["title"] for each in merchant.all("productVariants", "title")]


def test_a_product_without_options_has_the_default_title_and_reads_back_without(project, merchant):
    project.sync(simple("MUG"))
    assert merchant.owner("MUG", "hasOnlyDefaultVariant") == {"hasOnlyDefaultVariant": True}
    assert project.shown("MUG").is_simple


def test_variants_keep_their_identity_stock_and_prices_when_an_option_is_added(project, merchant):
    prices = (price("10.00"), price("15.00", "USD"))
    project.sync(shirt(variant("S", size="S", prices=prices, stock=stock(4)), variant("M", size="M")))
    before = merchant.variant("S", IDENTITY)

    red = variant("S", size="S", colour="Red", prices=prices)
    project.sync(shirt(red, variant("B", size="S", colour="Blue")))

    assert merchant.variant("S", IDENTITY) == before
    assert (merchant.stock("S"), merchant.pays("S", "US")) == ({"Shop location": 4}, "15.00 USD")
    assert titles(merchant) == ["S / Red", "S / Blue"]
    project.assert_settled()


def test_variants_that_their_options_do_not_tell_apart_all_arrive(project, merchant):
    twins = shirt(
        variant(None, size="S", id="a"), variant(None, "12.00", size="S", id="b"), variant("C", id="c")
    )

    assert ("generated", "options") in losses(project.sync(twins))

    assert titles(merchant) == ["S / 1", "S / 2", f"- / {own('C')}"]
    project.assert_settled()
    project.lose_state()
    project.assert_settled()


def test_names_that_shopify_would_refuse_are_respelled(project, merchant):
    given = family(
        "BAG", variant("A", options={"Size / fit": "S"}), variant("B", options={"Size / fit": " S "})
    )

    assert {("adjusted", "options"), ("adjusted", "options.values")} <= losses(project.sync(given))

    assert merchant.owner("A", "options { name values }")["options"] == [
        {"name": "Size/fit", "values": ["S", "S (2)"]}
    ]
    project.assert_settled()


def test_a_withdrawn_variant_cannot_be_bought_and_keeps_its_identity(project, merchant):
    def medium(**fields):
        return variant("SHIRT-M", size="M", stock=stock(5, Warehouse=2), stock_policy="continue", **fields)

    project.sync(shirt("S", medium()))
    before = merchant.variant("SHIRT-M", "id availableForSale")

    assert ("adjusted", "active") in losses(project.sync(shirt("S", medium(active=False))))
    assert merchant.variant("SHIRT-M", "id availableForSale") == before | {"availableForSale": False}

    project.sync(shirt("S", medium()))
    assert merchant.stock("SHIRT-M") == {"Shop location": 5, "Warehouse": 2}


def test_a_variant_that_the_merchant_adds_between_plan_and_write_survives(project, merchant, wire):
    project.sync(shirt("S", "M"))

    def add_after_the_plan_has_read(send):
        response = send()
        entry = {"optionValues": [{"optionName": "Test size", "name": "XL"}], "price": "1.00"}
        merchant.do("productVariantsBulkCreate", productId=merchant.owner("SHIRT-S")["id"], variants=[entry])
        return response

    wire.once(is_operation("Products"), add_after_the_plan_has_read)
    project.sync(shirt("S", "L"))

    assert sorted(titles(merchant)) == ["L", "S", "XL"]


def test_the_merchants_variant_is_not_dropped_for_lacking_a_new_option(project, merchant):
    project.sync(shirt("S"))
    entry = {"optionValues": [{"optionName": "Test size", "name": "XL"}]}
    merchant.do("productVariantsBulkCreate", productId=merchant.owner("SHIRT-S")["id"], variants=[entry])

    (failure,) = project.sync(shirt(variant("SHIRT-S", size="S", colour="Red")), may_fail=True).failures

    assert '"XL" has no option values of its own' in failure.reason
    assert titles(merchant) == ["S", "XL"]


def test_stock_is_kept_by_location(project, merchant, wire):
    project.sync(simple("MUG", stock=stock(5)))
    wire.exchanges.clear()

    project.sync(simple("MUG", stock=stock(-1)))
    assert (merchant.stock("MUG"), mutations_sent(wire)) == ({"Shop location": -1}, {"SetQuantities"})

    project.sync(simple("MUG", stock=stock(3, Warehouse=7)))
    assert merchant.stock("MUG") == {"Shop location": 3, "Warehouse": 7}

    project.sync(simple("MUG", stock=stock(Warehouse=6)))
    assert merchant.stock("MUG") == {"Warehouse": 6}
    project.assert_settled()


def test_the_connection_can_name_the_default_location(project, merchant):
    project.connections["new"]["location"] = "warehouse"
    project.sync(simple("MUG", stock=stock(5)))
    assert merchant.stock("MUG") == {"Warehouse": 5}


def test_a_sale_during_the_write_is_seen_and_stops_no_other_product(project, merchant, wire):
    project.sync(simple("MUG", stock=stock(5)), simple("CUP", stock=stock(5)))

    def sell_first(send):
        item, place = (
            merchant.variant("MUG", IDENTITY)["inventoryItem"]["id"],
            merchant.named("locations", "Shop location"),
        )
        change = {"inventoryItemId": item, "locationId": place, "delta": -1, "changeFromQuantity": None}
        merchant.do(
            "inventoryAdjustQuantities",
            "",
            "sale",
            input={"name": "available", "reason": "correction", "changes": [change]},
        )
        return send()

    wire.once(is_operation("SetQuantities"), sell_first)
    project.sync(simple("MUG", stock=stock(9)), simple("CUP", stock=stock(8)), on_conflict="target")

    assert (merchant.stock("MUG"), merchant.stock("CUP")) == ({"Shop location": 4}, {"Shop location": 8})


@pytest.mark.parametrize(
    ("fields", "tracked", "policy"),
    [
        ({}, False, "DENY"),
        ({"stock": stock(1)}, True, "DENY"),
        ({"stock_policy": "continue"}, True, "CONTINUE"),
        ({"stock": stock(1), "stock_policy": "untracked"}, False, "DENY"),
    ],
)
def test_stock_is_counted_where_the_source_counts_it(project, merchant, fields, tracked, policy):
    project.sync(simple("MUG", **fields))
    stored = merchant.variant("MUG", "inventoryPolicy inventoryItem { tracked }")
    assert (stored["inventoryItem"]["tracked"], stored["inventoryPolicy"]) == (tracked, policy)


@pytest.mark.slow
def test_a_product_with_2048_variants_arrives_whole_and_is_updated_in_place(project, merchant):
    def huge(surcharge, *, without=()):
        axes = enumerate(itertools.product(range(16), range(16), range(8)))
        return family(
            "HUGE",
            *(
                variant(
                    f"V{rank}",
                    options={"A": f"a{a}", "B": f"b{b}", "C": f"c{c}"},
                    prices=(price(f"{rank + surcharge}.50"), price(f"{rank}.75", "USD")),
                    stock=stock(rank + surcharge),
                )
                for rank, (a, b, c) in axes
                if rank not in without
            ),
            name={EN: "Huge"},
        )

    def stored():
        found = merchant.all("productVariants", "id sku price inventoryQuantity")
        return {each["sku"]: (each["id"], each["price"], each["inventoryQuantity"]) for each in found}

    assert counts(project.sync(huge(0))) == {"created": 1}
    ids = {sku: id_ for sku, (id_, *_) in stored().items()}
    assert len(ids) == 2048

    project.sync(huge(1, without={7}))

    ranks = [rank for rank in range(2048) if rank != 7]
    assert stored() == {own(f"V{n}"): (ids[own(f"V{n}")], f"{n + 1}.50", n + 1) for n in ranks}
    assert merchant.pays("V2047", "US") == "2047.75 USD"
    project.assert_settled()


@pytest.fixture
def swatches(merchant):
    """Gives the shop the shirt in S and M, with an option whose values are metaobjects."""
    sizes = ({"size": size, "sku": own(f"SHIRT-{size}"), "price": "10"} for size in "SM")
    made = merchant.set_product(title="Shirt", handle=own("shirt"), **linked(*sizes, name="Test size"))
    merchant.do(
        "publishablePublish", id=made["id"], input=[{"publicationId": merchant.ids("publications")[0]}]
    )

    def swatches():
        selection = "sku price selectedOptions { optionValue { linkedMetafieldValue } }"
        return {
            each["sku"][-1]: (
                each["selectedOptions"][0]["optionValue"]["linkedMetafieldValue"][-1],
                each["price"],
            )
            for each in merchant.all("productVariants", selection)
        }

    return swatches


def test_a_linked_option_stays_linked_when_the_variants_are_rebuilt(project, wire, swatches):
    red, blue = (variant(f"SHIRT-{size}", "9.00", size=size, colour="Red") for size in "MS")

    project.sync(shirt(red, blue))

    assert swatches() == {"S": ("S", "9.00"), "M": ("M", "9.00")}
    assert schema_violations(wire) == []
    project.assert_settled()


def test_a_value_that_a_linked_option_lacks_is_named_and_stops_no_price(project, swatches):
    by_handle, renamed = variant("SHIRT-S", "8.00", size="s"), variant("SHIRT-M", "9.00", size="Medium")

    summary = project.sync(shirt(by_handle, renamed, "L"))

    assert swatches() == {"S": ("S", "8.00"), "M": ("M", "9.00")}
    assert losses(summary) == {("kept", "options.values"), ("obstructed", "options")}
    assert "SHIRT-L" in project.verify().changes[0].details[0]
    project.assert_settled()


def test_a_value_that_changes_only_in_letter_case_arrives_and_keeps_its_identity(project, merchant):
    def sync(name):
        project.sync(shirt(variant("SHIRT-N", size=name), "M"))
        project.assert_settled()
        found = merchant.variant("SHIRT-N", "id selectedOptions { value optionValue { id } }")
        return found["selectedOptions"][0].pop("value"), found

    _, before = sync("navy blue")
    assert sync("Navy Blue") == ("Navy Blue", before)


def test_a_linked_value_keeps_its_letter_case_and_says_so(project, swatches):
    summary = project.sync(shirt(variant("SHIRT-S", size="s"), "M"))

    assert [each.value for group in summary.loss_report for each in group.values] == ["Test size: s → S"]
    assert swatches()["S"] == ("S", "10.00")
    project.assert_settled()
