"""Two opposite jobs that own everything come to rest, and an edit on either side arrives."""

import pytest

import catalog_sync
from catalog_sync.canonical import (
    Brand,
    Choice,
    ChoiceAttribute,
    Media,
    ProductType,
    StockLevel,
    TextAttribute,
)
from tests import commercetools_admin, shopify_admin, shopware_admin
from tests.builders import EN, category, own, shirt, simple, variant
from tests.chain import PAIRS, chain

# Shopware fetches no image from a loopback address, which is where another Shopware sandbox has its own.
JOINED = [pair for pair in PAIRS if pair != ("shopware", "shopware")]
QUICK = [("shopify", "commercetools"), ("commercetools", "shopware"), ("shopware", "shopify")]
BACK = '[jobs.back]\nsource = "new"\ntarget = "old"\ncountry = "DE"\ntax_rate = 19\n'


def catalog(*, amount="10.00", care="Wash cold", fabric="Linen", images=("front",), shelves=("Shirts",)):
    choice = Choice(key=fabric.lower(), name={EN: fabric})
    attributes = [ChoiceAttribute(key="fabric", name={EN: "Fabric"}, type="choice", value=choice)]
    attributes += [TextAttribute(key="care", name={EN: "Care"}, type="text", value=care)] if care else []
    return [
        shirt(
            variant("SHIRT-S", amount, size="S", stock=(StockLevel(quantity=5),), stock_policy="deny"),
            variant(None, size="M", id="m"),
            description={EN: "<p>Soft</p>"},
            attributes=tuple(attributes),
            media=tuple(Media(url=f"https://img.example/{name}.jpg") for name in images),
            categories=tuple(category("Men", name) for name in shelves),
            brand=Brand(key="acme", name={EN: "Acme"}),
            tags=("summer",),
            product_type=ProductType(key="shirts", name={EN: "Shirts"}),
        ),
        simple("MUG"),
    ]


def contents(connection):
    """Return all that a shop's own API says of its catalog, with the time of each last change."""
    if connection["platform"] == "commercetools":
        with commercetools_admin.Merchant(connection) as merchant:
            paths = ("products", "product-types", "categories", "tax-categories", "inventory")
            return {path: merchant.all(path) for path in paths}
    if connection["platform"] == "shopware":
        with shopware_admin.Admin(connection) as admin:
            entities = ("category", "property-group-option", "media", "tag", "product-manufacturer")
            products = admin.search("product", "categories", "properties", "media")
            return {"products": products} | {entity: admin.search(entity) for entity in entities}
    with shopify_admin.Merchant(connection) as merchant:
        selection = """handle updatedAt productType metafields(first: 9) { nodes { key value } }
            media(first: 9) { nodes { id } } collections(first: 9) { nodes { title } }
            variants(first: 9) { nodes { sku price } }"""
        return {"products": merchant.all("products", selection), "all": merchant.all("collections")}


def shirt_in(connection):
    """Return the text of the shirt's attributes, its number of images and categories, and its first price."""
    if connection["platform"] == "commercetools":
        with commercetools_admin.Merchant(connection) as merchant:
            data = merchant.product("shirt")["masterData"]["current"]
        first = data["masterVariant"]
        values = [each["value"] for each in (*data.get("attributes", ()), *first["attributes"])]
        amount = first["prices"][0]["value"]["centAmount"] / 100
        return str(values), len(first["images"]), len(data["categories"]), amount
    if connection["platform"] == "shopware":
        with shopware_admin.Admin(connection) as admin:
            first = admin.row("SHIRT-S")
            row = admin.one("product", "categories", "properties", "media", id=first["parentId"])
        values = [row["customFields"], *(each["name"] for each in row["properties"])]
        amount = (first["price"] or row["price"])[0]["gross"]
        return str(values), len(row["media"]), len(row["categories"]), float(amount)
    (found,) = (each for each in contents(connection)["products"] if "shirt" in each["handle"])
    fields, media, shelves, variants = (
        found[name]["nodes"] for name in ("metafields", "media", "collections", "variants")
    )
    return str([each["value"] for each in fields]), len(media), len(shelves), float(variants[0]["price"])


class Shops:
    def __init__(self, project):
        self.project, self.home, self.copy = project, project.connections["old"], project.connections["new"]
        project.stock(*catalog())
        project.config.write_text(project.config.read_text() + BACK)

    def writes(self, *jobs):
        """Run the jobs in turn, and return what they changed."""
        summaries = [catalog_sync.sync(job, config=self.project.config, full=True) for job in jobs]
        assert not [failure.reason for each in summaries for failure in each.failures]
        changes = [change.details or change.action for each in summaries for change in each.changes]
        assert changes or not any(each.requests.write for each in summaries)
        return changes


@pytest.fixture(
    params=[pytest.param(pair, marks=() if pair in QUICK else pytest.mark.slow) for pair in JOINED],
    ids="-".join,
)
def shops(request, tmp_path):
    with chain(tmp_path, *request.param) as project:
        yield Shops(project)


def test_nothing_comes_back_to_the_shop_that_a_product_came_from(shops):
    before = contents(shops.home)

    shops.writes("move")

    assert shops.writes("back", "move", "back") == []
    assert contents(shops.home) == before


def test_edits_in_the_first_shop_arrive_and_do_not_come_back(shops):
    shops.writes("move", "back")
    shops.project.stock(*catalog(amount="12.00", care=None, fabric="Silk", images=("front", "rear")))
    before = contents(shops.home)

    assert shops.writes("back") == []
    shops.writes("move")

    assert shops.writes("back", "move") == []
    assert contents(shops.home) == before
    values, *rest = shirt_in(shops.copy)
    assert ("Silk" in values, "Linen" in values, "Wash" in values, rest) == (True, False, False, [2, 1, 12])


def test_a_deleted_product_is_not_brought_back_from_its_withdrawn_copy(shops):
    shops.writes("move", "back")
    shops.project.stock(*catalog()[:1])
    before = contents(shops.home)

    shops.writes("move", "back")

    assert contents(shops.home) == before


def edit_shirt(connection):
    """Change the care label and the first price, and take the shirt out of its category."""
    if connection["platform"] == "commercetools":
        with commercetools_admin.Merchant(connection) as merchant:
            data = merchant.product("shirt")["masterData"]["current"]
            values = commercetools_admin.values_of(data["masterVariant"])
            ((name, value),) = (each for each in values.items() if "care" in each[0])
            value = dict.fromkeys(value, "Dry clean") if isinstance(value, dict) else "Dry clean"
            price = {"value": {"currencyCode": "EUR", "centAmount": 1400}}
            merchant.edit(
                "shirt",
                {"action": "setAttributeInAllVariants", "name": name, "value": value},
                {"action": "setPrices", "sku": own("SHIRT-S"), "prices": [price]},
                {"action": "removeFromCategory", "category": data["categories"][0]},
                {"action": "publish"},
            )
    elif connection["platform"] == "shopware":
        with shopware_admin.Admin(connection) as admin:
            row = admin.one("product", "categories", id=admin.row("SHIRT-S")["parentId"])
            fields = {name: "Dry clean" for name in row["customFields"] if "care" in name}
            admin.upsert("product", {"id": row["id"], "customFields": fields})
            admin.edit("SHIRT-S", price=[admin.price(14)])
            admin.delete(
                "product_category", {"productId": row["id"], "categoryId": row["categories"][0]["id"]}
            )
    else:
        with shopify_admin.Merchant(connection) as merchant:
            id_, first = merchant.owner("SHIRT-S")["id"], merchant.variant("SHIRT-S")["id"]
            (shelf,) = merchant.owner("SHIRT-S", "collections(first: 9) { nodes { id } }")["collections"][
                "nodes"
            ]
            care = 'namespace: "custom", key: "care", value: "Dry clean", type: "single_line_text_field"'
            reply = merchant.reply(f"""mutation {{
                productUpdate(product: {{id: "{id_}", collectionsToLeave: ["{shelf["id"]}"]}}) {{
                    userErrors {{ message }}
                }}
                metafieldsSet(metafields: [{{ownerId: "{id_}", {care}}}]) {{ userErrors {{ message }} }}
                productVariantsBulkUpdate(productId: "{id_}", variants: [{{id: "{first}", price: "14"}}]) {{
                    userErrors {{ message }}
                }}
            }}""")
            assert "message" not in str(reply), reply


def test_edits_in_the_copy_arrive_in_place_of_the_originals(shops):
    shops.writes("move", "back")
    edit_shirt(shops.copy)

    shops.writes("back")

    assert shops.writes("move", "back") == []
    for shop in (shops.home, shops.copy):
        values, *rest = shirt_in(shop)
        assert (values.count("Dry clean"), "Wash" in values, values.lower().count("linen") > 0) == (
            1,
            False,
            True,
        )
        assert rest == [1, 0, 14]
