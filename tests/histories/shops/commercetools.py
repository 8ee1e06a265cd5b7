"""A commercetools project with the Classic catalog model."""

from tests.histories.catalog import Impossible, Product, Variant

EN = "en-GB"


class Commercetools:
    has_ids = states_tax = can_lack_a_price = can_lack_a_count = True
    reduced_tax = 7

    def __init__(self, connection, client):
        self.connection, self._client = connection | {"prices_include_tax": True}, client
        secret = connection["client_id"], connection["client_secret"]
        token = client.post("/oauth/token", data={"grant_type": "client_credentials"}, auth=secret)
        client.headers["Authorization"] = f"Bearer {token.json()['access_token']}"

    def read(self):
        counts = {each["sku"]: each["availableQuantity"] for each in self._all("inventory")}
        rates = {each["id"]: round(each["rates"][0]["amount"] * 100) for each in self._all("tax-categories")}
        products = sorted(self._all("products"), key=lambda each: each["createdAt"])
        return [_product(each, counts, rates) for each in products]

    def create(self, product, *, with_extras=False):
        if any(each.get("key") == product.handle for each in self._all("products")):
            raise Impossible
        key = "plain" if product.is_simple else "coloured"
        master, *others = (self._draft(each, self._type(key)) for each in product.variants)
        if with_extras:
            master["images"] = [{"url": "https://img.example.com/a.jpg", "dimensions": {"w": 4, "h": 3}}]
            for each in (master, *others):
                each["attributes"].append({"name": "care", "value": "Wipe clean"})
        draft = {
            "productType": {"typeId": "product-type", "id": self._type(key)["id"]},
            "taxCategory": self._tax(product.variants[0].tax or 19),
            "key": product.handle,
            "slug": {EN: product.handle},
            "name": {EN: product.title},
            "masterVariant": master,
            "variants": others,
            "publish": product.on_sale,
        }
        self._send("POST", "products", draft)
        for variant in product.variants:
            self._count(variant.sku, variant.stock)

    def delete(self, product):
        version = self._update(product, *([{"action": "unpublish"}] if product.on_sale else []))["version"]
        self._send("DELETE", f"products/{product.id}", version=version)
        for variant in product.variants:
            self._count(variant.sku, None)

    def change(self, product, handle=None, title=None, on_sale=None, tax=None):
        actions = []
        if handle:
            actions += [{"action": "setKey", "key": handle}, _live("changeSlug", slug={EN: handle})]
        if title:
            actions.append(_live("changeName", name={EN: title}))
        if on_sale is not None:
            actions.append({"action": "publish" if on_sale else "unpublish"})
        if tax:
            actions.append({"action": "setTaxCategory", "taxCategory": self._tax(tax)})
        self._update(product, *actions)

    def add_variant(self, product, variant):
        stored = self._send("GET", f"products/{product.id}")
        draft = self._draft(variant, self._send("GET", f"product-types/{stored['productType']['id']}"))
        shared = stored["masterData"]["current"]["masterVariant"]["attributes"]
        draft["attributes"] += [each for each in shared if not _is_colour(each)]
        self._update(product, _live("addVariant", **draft))
        self._count(variant.sku, variant.stock)

    def remove_variant(self, product, variant):
        actions = [_live("removeVariant", id=_number(variant))]
        if variant.id == product.variants[0].id:
            actions.insert(0, _live("changeMasterVariant", variantId=_number(product.variants[1])))
        self._update(product, *actions)
        self._count(variant.sku, None)

    def change_variant(self, product, variant, **values):
        which = {"variantId": _number(variant)}
        if "sku" in values:
            self._count(variant.sku, None)
            self._update(product, _live("setSku", sku=values["sku"], **which))
            self._count(values["sku"], variant.stock)
        if "colour" in values:
            self._update(product, _live("setAttribute", name="colour", value=values["colour"], **which))
        if "price" in values:
            self._update(product, _live("setPrices", prices=_prices(values["price"]), **which))
        if "stock" in values:
            self._count(variant.sku, values["stock"])

    def _draft(self, variant, kind):
        draft = {"sku": variant.sku, "prices": _prices(variant.price), "attributes": []}
        if variant.colour:
            definition = next(each for each in kind["attributes"] if _is_colour(each))
            draft["attributes"].append(
                {"name": definition["name"], "value": self._value(kind, definition, variant)}
            )
        return draft

    def _value(self, kind, definition, variant):
        """Return the colour as the attribute takes it. A synced product type has it as an enum."""
        if definition["type"]["name"] == "text":
            return variant.colour
        for value in definition["type"]["values"]:
            if value["label"][EN] == variant.colour:
                return value["key"]
        value = {"key": variant.colour.replace(" ", "-"), "label": {EN: variant.colour}}
        action = {"action": "addLocalizedEnumValue", "attributeName": definition["name"], "value": value}
        self._send("POST", f"product-types/{kind['id']}", {"version": kind["version"], "actions": [action]})
        return value["key"]

    def _type(self, key):
        """Return the product type with this key, creating it if need be."""
        kinds = self._all("product-types")
        if found := [kind for kind in kinds if kind.get("key") == key]:
            return found[0]

        def text(name, constraint):
            fixed = {"type": {"name": "text"}, "isRequired": False, "attributeConstraint": constraint}
            return {"name": name, "label": {EN: name.title()}, **fixed}

        # A name has one type in the whole project, and a sync may have made `colour` an enum.
        known = [each for kind in kinds for each in kind["attributes"]]
        name = "own-colour" if any(each["name"] == "colour" for each in known) else "colour"
        colour = text(name, "CombinationUnique") | {"label": {EN: "Colour"}}
        attributes = [text("care", "SameForAll"), *([] if key == "plain" else [colour])]
        return self._send(
            "POST", "product-types", {"key": key, "name": key, "description": "", "attributes": attributes}
        )

    def _tax(self, percent):
        rate = {"name": "VAT", "amount": percent / 100, "includedInPrice": True, "country": "DE"}
        found = [each for each in self._all("tax-categories") if each["rates"][0]["amount"] == rate["amount"]]
        draft = {"name": f"VAT {percent}", "key": f"vat-{percent}", "rates": [rate]}
        category = found[0] if found else self._send("POST", "tax-categories", draft)
        return {"typeId": "tax-category", "id": category["id"]}

    def _count(self, sku, quantity):
        entry = next(iter(self._all("inventory", where=f'sku = "{sku}"')), None)
        if entry and quantity is None:
            self._send("DELETE", f"inventory/{entry['id']}", version=entry["version"])
        elif entry:
            actions = [{"action": "changeQuantity", "quantity": quantity}]
            self._send("POST", f"inventory/{entry['id']}", {"version": entry["version"], "actions": actions})
        elif quantity is not None:
            self._send("POST", "inventory", {"sku": sku, "quantityOnStock": quantity})

    def _update(self, product, *actions):
        path = f"products/{product.id}"
        stored = self._send("GET", path)
        return (
            self._send("POST", path, {"version": stored["version"], "actions": actions})
            if actions
            else stored
        )

    def _all(self, path, **query):
        return self._send("GET", path, limit=500, **query)["results"]

    def _send(self, method, path, body=None, **query):
        url = f"/{self.connection['project_key']}/{path}"
        response = self._client.request(method, url, json=body, params=query)
        assert response.is_success, response.text
        return response.json()


def _product(stored, counts, rates):
    is_published = stored["masterData"]["published"]
    data = stored["masterData"]["current" if is_published else "staged"]
    variants = tuple(
        Variant(
            sku=each.get("sku"),
            colour=next((_text(one["value"]) for one in each["attributes"] if _is_colour(one)), None),
            price=next((price["value"]["centAmount"] / 100 for price in each["prices"]), None),
            stock=counts.get(each.get("sku")),
            backorder=None,
            tax=rates.get(stored.get("taxCategory", {}).get("id")),
            id=f"{stored['id']}/{each['id']}",
        )
        for each in (data["masterVariant"], *data["variants"])
    )
    return Product(
        data["slug"][EN], data["name"][EN], variants, is_published, stored["id"], stored["version"]
    )


def _is_colour(attribute):
    return "colour" in attribute["name"].lower()


def _text(value):
    """Return the words of a text or an enum value, localized or not."""
    return value if isinstance(value, str) else _text(value.get("label") or value[EN])


def _number(variant):
    return int(variant.id.rpartition("/")[2])


def _prices(price):
    return [] if price is None else [{"value": {"currencyCode": "EUR", "centAmount": round(price * 100)}}]


def _live(action, **fields):
    return {"action": action, "staged": False, **fields}
