"""Requests that a real shop answered get the same error codes, fields and values here."""

import pytest

from tests.sandbox.shopify.admin import SCHEMA, Admin, document, error_codes, sized
from tests.sandbox.shopify.replay import GLOBAL_ID, Replay, recording, unpacked


@pytest.fixture
def replay():
    return Replay(Admin(currencies=("USD", "CAD"), locales=("en-US", "fr-FR", "es-ES")))


def mentioned(value, kind):
    """The recorded ids of one type, but for those that were made up to be missing."""
    found = dict.fromkeys(GLOBAL_ID.findall(str(value)))
    return [global_id for global_id in found if f"/{kind}/" in global_id and "99999" not in global_id]


def stand_in_for_products(replay, value, **values):
    for recorded in mentioned(value, "Product"):
        replay.ids[recorded] = replay.admin.set_product(**values)["id"]


def deletions_first(case):
    """The recordings leave out the clean-up between their cases."""
    return "Delete" not in case["operation"]


def stand_in_for_stock(replay, value):
    for recorded in mentioned(value, "InventoryItem"):
        replay.ids[recorded] = replay.admin.set_product()["variants"][0]["inventoryItem"]["id"]
    replay.ids |= zip(mentioned(value, "Location"), replay.admin.ids("locations"), strict=False)


@pytest.mark.parametrize(
    ("name", "pick"),
    [
        ("product-handle-dedup-parity", lambda r: list(r["operations"].values())[:-1]),
        ("product-set-id-not-allowed", lambda r: [r["idNotAllowed"], r["missingIdentifier"]]),
        ("product-set-input-length-validation", lambda r: r["scenarios"].values()),
        ("product-set-options-only-requires-variants", lambda r: [r["mutation"]]),
        ("product-set-async-operation-parity", lambda r: [r["mutation"], r["operationRead"]]),
        (
            "product-set-shape-validator-parity",
            lambda r: [r["inventoryQuantitiesLimit"], r["inventoryItemCost"], r["unknownProduct"]],
        ),
        (
            "product-option-name-delimiter-validation",
            lambda r: [r["setupProduct"], r["productCreateDelimiter"], r["productSetDelimiter"]],
        ),
        (
            "product-user-error-shape-parity",
            lambda r: [r["captures"]["productCreateBlank"], r["captures"]["collectionCreateBlank"]],
        ),
        ("media-file-create-then-image-read", lambda r: [r["create"]]),
        ("bulk-operation-run-mutation-user-errors", lambda r: r["validations"].values()),
        ("bulk-operation-run-query-concurrency-limit", lambda r: [*r["successfulRuns"], r["sixthRun"]]),
        ("bulk-operation-run-query-validators", lambda r: r["validations"].values()),
    ],
)
def test_on_an_empty_shop(replay, name, pick):
    assert replay.each(pick(recording(name))) == []


def test_product_set_creates_and_updates(replay):
    recorded = recording("product-set-parity")
    stand_in_for_stock(replay, unpacked(recorded["mutation"])[0])
    later = recorded["preExistingUpdate"]
    steps = [
        recorded["mutation"],
        recorded["update"]["mutation"],
        later["id"]["mutation"],
        later["handle"]["mutation"],
    ]
    assert replay.each(steps) == []


def test_unknown_category(replay):
    captures = recording("product-category-validation")["captures"]
    stand_in_for_products(replay, captures)
    assert replay.each(captures.values()) == []


def test_tags_are_normalised(replay):
    updates = recording("product-update-tag-normalization")["updates"]
    stand_in_for_products(replay, updates)
    assert replay.each(updates.values()) == []


def test_product_delete(replay):
    recorded = recording("product-delete-parity")
    stand_in_for_products(replay, recorded["mutation"])
    assert replay.each([recorded["mutation"], recorded["validation"]]) == []


def test_bad_search_syntax_is_forgiven(replay):
    captures = recording("product-invalid-search-query-syntax")["captures"]
    replay.admin.set_product(**captures["productCreate"]["variables"]["input"])
    searches = [unpacked(capture) for name, capture in captures.items() if "Search" in name]
    counts = [replay.admin.get("productsCount", "count precision", **variables) for variables, _ in searches]
    assert counts == [reply["data"]["productsCount"] for _, reply in searches]


def test_new_variant_displaces_the_default_one(replay):
    mutation = recording("productVariantsBulkCreate-omitted-strategy-default-standalone")["mutation"]
    stand_in_for_products(replay, mutation)
    assert replay(mutation) == []


def test_partial_variant_update(replay):
    recorded = recording("product-variants-bulk-update-allow-partial-and-error-order")
    variables, reply = unpacked(recorded["partialUpdate"])
    blue = reply["data"]["productVariantsBulkUpdate"]["productVariants"][1]
    untouched = {"size": "L", "sku": blue["sku"], "price": blue["price"], "inventoryItem": {"tracked": True}}
    product = replay.admin.set_product(**sized("S", untouched))
    replay.ids[variables["productId"]] = product["id"]
    replay.ids |= {a["id"]: b["id"] for a, b in zip(variables["variants"], product["variants"], strict=True)}
    assert replay(recorded["partialUpdate"], allowPartialUpdates=True) == []
    assert replay(recorded["errorOrdering"], allowPartialUpdates=True) == []


def test_collection_membership(replay):
    recorded = recording("collection-product-membership-job-parity")
    stand_in_for_products(replay, recorded["seedProduct"])
    assert (
        replay.each(step for step in recorded.values() if isinstance(step, dict) and "response" in step) == []
    )


def test_inventory_activation(replay):
    recorded = recording("inventory-activate-on-hand")
    stand_in_for_stock(replay, [recorded["locations"], recorded["cases"]])
    assert replay.each(recorded["cases"].values()) == []


def test_quantity_bounds(replay):
    cases = recording("inventorySetQuantities-quantity-bounds")["cases"]
    stand_in_for_stock(replay, cases)
    assert replay.each(cases.values()) == []


def test_quantity_contracts(replay):
    recorded = recording("inventory-quantity-contracts-2026-04")
    stand_in_for_stock(replay, recorded["inventorySetQuantities"])
    names = ["inventorySetQuantities", "missingSetChangeFromQuantity", "inventoryAdjustQuantities"]
    unknown = [
        recorded["unknownIdValidation"][name] for name in ("setUnknownInventoryItem", "setUnknownLocation")
    ]
    assert replay.each([*map(recorded.get, [*names, "missingAdjustChangeFromQuantity"]), *unknown]) == []
    assert replay(recorded["missingSetIdempotency"], key=False) == []
    assert replay(recorded["missingAdjustIdempotency"], key=False) == []
    variables, reply = unpacked(recorded["legacySetShape"])
    text = document(SCHEMA.mutation_type, "inventorySetQuantities", ["input"], "__typename")
    assert error_codes(replay.admin.reply(text, input=variables["input"])) == error_codes(reply)


@pytest.mark.parametrize(
    ("name", "pick"),
    [
        ("metafields-set-parity", lambda r: [r["mutation"]]),
        ("metafields-set-over-limit-parity", lambda r: [r["mutation"]]),
        ("metafields-set-stale-digest-parity", lambda r: [r["mutation"]]),
        ("metafieldsSet-value-type-fidelity", lambda r: [r["acceptedSet"], *r["invalidCases"].values()]),
    ],
)
def test_metafields(replay, name, pick):
    steps = pick(recording(name))
    stand_in_for_products(replay, steps)
    assert replay.each(steps) == []


@pytest.mark.parametrize(
    ("name", "pick"),
    [
        ("price-list-fixed-prices-validation", lambda r: sorted(r["cases"].values(), key=deletions_first)),
        ("price-list-fixed-prices-variant-lifecycle", lambda r: r["successPath"][::2]),
    ],
)
def test_fixed_prices(replay, name, pick):
    steps = list(pick(recording(name)))
    title, sku = "The Inventory Not Tracked Snowboard", "sku-untracked-1"
    (variant,) = replay.admin.set_product(title=title, **sized({"size": "S", "sku": sku}))["variants"]
    replay.ids[mentioned(steps, "ProductVariant")[0]] = variant["id"]
    replay.ids[mentioned(steps, "PriceList")[0]] = replay.admin.ids("priceLists")[0]
    assert replay.each(steps) == []


def test_translatable_content(replay):
    recorded = recording("localization-translatable-content-product")
    assert replay.each([recorded["setup"]["productCreate"], recorded["read"]]) == []


@pytest.mark.parametrize(
    "name",
    [
        "localization-handle-translation-validation",
        "localization-translations-error-codes",
        "localization-translations-digest-mismatch",
        "localization-translations-value-matches-original",
    ],
)
def test_translations(replay, name):
    recorded = recording(name)
    resource = unpacked(recorded.get("setupRead") or recorded["readBeforeRegister"])[1]["data"][
        "translatableResource"
    ]
    content = {entry["key"]: entry["value"] for entry in resource["translatableContent"]}
    stand_in_for_products(replay, resource, title=content["title"], handle=content["handle"])
    steps = {key: step for key, step in recorded.items() if isinstance(step, dict) and "response" in step}
    steps = {
        key: step for key, step in steps.items() if "translatableResource" not in unpacked(step)[1]["data"]
    }
    replay.ids |= zip(mentioned(steps, "Market"), replay.admin.ids("markets"), strict=False)
    stale = steps.pop("staleDigestRegister", None)
    assert replay.each(steps.values()) == []
    if stale:
        replay.admin.set_product(replay.ids[resource["resourceId"]], title="Renamed")
        assert replay(stale) == []
