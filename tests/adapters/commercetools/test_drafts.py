import json

from catalog_sync.canonical import Reference, ReferenceAttribute, StockLevel
from tests.builders import DE, EN, category, own, price, simple
from tests.files import Converted


def convert(folder, *products):
    written = Converted(folder, list(products), "commercetools")
    return written, json.loads(written.path.read_text("utf-8"))


def test_what_a_product_refers_to_is_in_the_file_and_named_by_key(tmp_path):
    prices = (price("9.00"), price("7.00", customer_group="Trade buyers"))
    _, lists = convert(
        tmp_path, simple("MUG", prices=prices, stock=(StockLevel(quantity=2, location="north"),))
    )
    (group,), (draft,), (entry,) = lists["customer-groups"], lists["products"], lists["inventory"]
    assert group["groupName"] == "Trade buyers"
    assert [each.get("customerGroup", {}).get("key") for each in draft["masterVariant"]["prices"]] == [
        None,
        group["key"],
    ]
    assert entry["supplyChannel"]["key"] == lists["channels"][0]["key"] == "north"


def test_shared_category_is_written_once_after_its_parent_with_every_products_languages(tmp_path):
    german = category("Home", "Cups", name={EN: "Cups", DE: "Tassen"})
    products = (
        simple("MUG", categories=(category("Home", "Cups"),)),
        simple("CUP", name={DE: "Tasse"}, categories=(german,)),
    )
    home, cups = convert(tmp_path, *products)[1]["categories"]
    assert (cups["parent"]["key"], cups["name"]) == (home["key"], german.name)


def test_product_with_standalone_prices_is_published_under_its_own_key(tmp_path):
    written, lists = convert(
        tmp_path, simple("MUG", extensions={"commercetools": {"priceMode": "Standalone"}})
    )
    (draft,), (standalone,) = lists["products"], lists["standalone-prices"]
    assert (draft["key"], draft["publish"], "prices" in draft["masterVariant"]) == (own("mug"), True, False)
    assert (standalone["sku"], standalone["value"]["centAmount"]) == (own("MUG"), 1000)
    assert written.variant.prices[0].amount.gross == 10


def test_reference_is_reported_since_it_would_need_an_id(tmp_path):
    fits = ReferenceAttribute(key="fits", type="reference", value=Reference(kind="product", key="cup"))
    written, _ = convert(tmp_path, simple("MUG", attributes=(fits,)))
    assert (written.product.attributes, written.lost) == ((), {("unsupported", "attributes")})
