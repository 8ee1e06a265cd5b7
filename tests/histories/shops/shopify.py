"""A Shopify shop."""

import uuid
from dataclasses import replace
from functools import cached_property

from tests.histories.catalog import Product, Variant

_PRODUCTS = """{ products(first: 25) { nodes {
  id handle title status publishedAt updatedAt
  variants(first: 12) { nodes {
    id sku price taxable inventoryPolicy inventoryQuantity selectedOptions { value } inventoryItem { tracked }
  } }
} } }"""
_SET = """mutation($x: ProductSetInput!, $id: ProductSetIdentifiers) {
  productSet(input: $x, identifier: $id) { product { id } userErrors { message } }
}"""


class Shopify:
    has_ids = True
    states_tax = can_lack_a_price = can_lack_a_count = False
    reduced_tax = 0
    """Shopify has no rates, only products that are not taxed."""

    def __init__(self, connection, client):
        self.connection, self._client = connection, client
        grant = {key: connection[key] for key in ("client_id", "client_secret")}
        token = client.post("/admin/oauth/access_token", data={"grant_type": "client_credentials", **grant})
        client.headers["X-Shopify-Access-Token"] = token.json()["access_token"]

    def read(self):
        # An archived product may have a SKU that a draft has too, and the later one counts.
        found = sorted(
            self._ask(_PRODUCTS)["products"]["nodes"], key=lambda each: each["status"] != "ARCHIVED"
        )
        return [_product(each) for each in found]

    def create(self, product, *, with_extras=False):
        fields = {"handle": product.handle, "title": product.title, "status": _status(product.on_sale)}
        if with_extras:
            care = {"namespace": "custom", "key": "care", "type": "single_line_text_field"}
            fields["metafields"] = [care | {"value": "Wipe clean"}]
            fields["files"] = [{"originalSource": "https://img.example.com/a.jpg", "contentType": "IMAGE"}]
        self._publish(self._set(fields | self._variants(product.variants)))

    def delete(self, product):
        self._mutate("productDelete(input: $x)", "ProductDeleteInput!", {"id": product.id})

    def change(self, product, on_sale=None, tax=None, **texts):
        if tax is not None:
            self._set(
                {"id": product.id} | self._variants([replace(each, tax=tax) for each in product.variants])
            )
            return
        status = {} if on_sale is None else {"status": _status(on_sale)}
        self._mutate(
            "productUpdate(product: $x)", "ProductUpdateInput!", {"id": product.id, **texts, **status}
        )
        if on_sale:
            self._publish(product.id)

    def add_variant(self, product, variant):
        self._set({"id": product.id} | self._variants([*product.variants, replace(variant, id="")]))

    def remove_variant(self, product, variant):
        self._set({"id": product.id} | self._variants([each for each in product.variants if each != variant]))

    def change_variant(self, product, variant, **values):
        if "stock" in values:
            self._count(variant, values["stock"])
        else:
            variants = [replace(each, **values) if each == variant else each for each in product.variants]
            self._set({"id": product.id} | self._variants(variants))

    def _variants(self, variants):
        option = "Colour" if variants[0].colour else "Title"
        values = [{"name": each.colour or "Default Title"} for each in variants]
        inputs = []
        for variant, value in zip(variants, values, strict=True):
            level = {"locationId": self._places[0], "name": "available", "quantity": variant.stock}
            new = {"inventoryItem": {"tracked": True}, "inventoryQuantities": [level]}
            inputs.append(
                {
                    "optionValues": [{"optionName": option, **value}],
                    "sku": variant.sku,
                    "price": str(variant.price),
                    "taxable": variant.tax != 0,
                    "inventoryPolicy": "CONTINUE" if variant.backorder else "DENY",
                    **({"id": variant.id} if variant.id else new),
                }
            )
        return {"productOptions": [{"name": option, "values": values}], "variants": inputs}

    def _count(self, variant, quantity):
        query = "query($id: ID!) { productVariant(id: $id) { inventoryItem { id } } }"
        item = self._ask(query, id=variant.id)["productVariant"]["inventoryItem"]["id"]
        level = {"inventoryItemId": item, "locationId": self._places[0]}
        level |= {"quantity": quantity, "changeFromQuantity": variant.stock}
        self._mutate(
            f'inventorySetQuantities(input: $x) @idempotent(key: "{uuid.uuid4()}")',
            "InventorySetQuantitiesInput!",
            {"name": "available", "reason": "correction", "quantities": [level]},
        )

    @cached_property
    def _places(self):
        """The ids of the primary location and of the online store."""
        found = self._ask("{ location { id } publications(first: 9) { nodes { id name } } }")
        store = next(each for each in found["publications"]["nodes"] if each["name"] == "Online Store")
        return found["location"]["id"], store["id"]

    def _publish(self, id_):
        call = f'publishablePublish(id: $x, input: [{{publicationId: "{self._places[1]}"}}])'
        self._mutate(call, "ID!", id_)

    def _set(self, fields):
        id_ = fields.pop("id", None)
        result = self._ask(_SET, x=fields, id=id_ and {"id": id_})["productSet"]
        assert not result["userErrors"], result
        return result["product"]["id"]

    def _mutate(self, call, kind, value):
        (result,) = self._ask(
            f"mutation($x: {kind}) {{ {call} {{ userErrors {{ message }} }} }}", x=value
        ).values()
        assert not result["userErrors"], result

    def _ask(self, query, **variables):
        body = {"query": query, "variables": variables}
        reply = self._client.post("/admin/api/2026-07/graphql.json", json=body).json()
        assert "errors" not in reply, reply
        return reply["data"]


def _product(node):
    variants = tuple(
        Variant(
            sku=each["sku"],
            colour=None if (value := each["selectedOptions"][0]["value"]) == "Default Title" else value,
            price=float(each["price"]),
            stock=each["inventoryQuantity"] if each["inventoryItem"]["tracked"] else None,
            backorder=each["inventoryPolicy"] == "CONTINUE",
            tax=19 if each["taxable"] else 0,
            id=each["id"],
        )
        for each in node["variants"]["nodes"]
    )
    is_on_sale = node["status"] == "ACTIVE" and node["publishedAt"] is not None
    return Product(node["handle"], node["title"], variants, is_on_sale, node["id"], node["updatedAt"])


def _status(on_sale):
    return "ACTIVE" if on_sale else "DRAFT"
