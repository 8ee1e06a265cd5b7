"""The merchant's hand in a commercetools project: plain requests that share nothing with the adapter."""

import httpx

from tests.builders import EN, PREFIX, own

PNG = b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + (40).to_bytes(4) + (30).to_bytes(4)
"""The start of an image of 40 by 30 pixels."""


class Merchant:
    def __init__(self, connection):
        self._client = httpx.Client(
            base_url=f"{connection['url']}/{connection['project_key']}", trust_env=False
        )
        token = self._client.post(
            f"{connection['auth_url']}/oauth/token",
            data={"grant_type": "client_credentials"},
            auth=(connection["client_id"], connection["client_secret"]),
        )
        self._client.headers["Authorization"] = f"Bearer {token.json()['access_token']}"

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._client.close()

    def send(self, method, path, body=None, **params):
        url = f"{self._client.base_url}{path}".rstrip("/")
        response = self._client.request(method, url, json=body, params=params)
        assert response.is_success, response.text
        return response.json()

    def all(self, path):
        found, page = [], None
        while page is None or len(page) == 500:
            page = self.send("GET", path, limit=500, offset=len(found), sort="id asc")["results"]
            found += page
        return found

    def one(self, path, key):
        return self.send("GET", f"{path}/key={key}")

    def create(self, path, **draft):
        return self.send("POST", path, draft)

    def update(self, path, resource, *actions):
        return self.send(
            "POST", f"{path}/{resource['id']}", {"version": resource["version"], "actions": actions}
        )

    def speak(self, *languages):
        change = {"action": "changeLanguages", "languages": languages}
        self.send("POST", "", {"version": self.send("GET", "")["version"], "actions": [change]})

    def product(self, key):
        return self.one("products", own(key))

    def edit(self, key, *actions):
        return self.update("products", self.product(key), *actions)

    def variants(self, key):
        """The current data of a product's variants by SKU, in either catalog model."""
        product = self.product(key)
        if "masterVariant" in product["masterData"]["current"]:
            return {plain(each["sku"]): each for each in variants_of(product)}
        found = (each for each in self.all("variants") if each["product"]["id"] == product["id"])
        return {
            plain(each["current"]["sku"]): each | each["current"] | {"id": each["variantId"]}
            for each in sorted(found, key=lambda each: each["variantId"])
        }

    def stock(self):
        return {plain(each["sku"]): each["quantityOnStock"] for each in self.all("inventory")}

    def available(self):
        return {plain(each["sku"]): each["availableQuantity"] for each in self.all("inventory")}

    def reserve(self, sku, quantity):
        items = [{"sku": own(sku), "quantity": quantity}]
        return self.create("carts", currency="EUR", inventoryMode="ReserveOnCart", lineItems=items)

    def upload(self, key, sku, name):
        """Upload an image to both versions of a variant, and return its URL."""
        params = {"sku": own(sku), "filename": name, "staged": "false"}
        self._client.post(f"products/{self.product(key)['id']}/images", content=PNG, params=params)
        return self.variants(key)[sku]["images"][-1]["url"]

    def has_file(self, url):
        """Ask the sandbox, which stands in for the CDN, whether it still has an uploaded image."""
        return self._client.get(self._client.base_url.join(httpx.URL(url).path)).is_success

    def discounted(self, cents):
        """Return what goes into a price's `discounted`, under a new product discount."""
        settings = {"predicate": "1=1", "sortOrder": "0.5", "isActive": True}
        found = self.create("product-discounts", name={EN: "Sale"}, value={"type": "external"}, **settings)
        discount = {"typeId": "product-discount", "id": found["id"]}
        return {"value": {"currencyCode": "EUR", "centAmount": cents}, "discount": discount}

    def standalone_prices(self):
        """Cents by SKU and currency."""
        return {
            (plain(each["sku"]), each["value"]["currencyCode"]): each["value"]["centAmount"]
            for each in self.all("standalone-prices")
        }

    def create_type(self, key, *attributes):
        return self.create("product-types", key=key, name=key, description="", attributes=attributes)

    def create_product(self, key, kind, *variants, **fields):
        """A published product of a Classic catalog."""
        master, *others = (each | {"sku": own(each["sku"])} for each in variants)
        usual = {"key": own(key), "name": {EN: key}, "slug": {EN: own(key)}, "publish": True}
        kind = {"typeId": "product-type", "id": kind["id"]}
        return self.create(
            "products", productType=kind, masterVariant=master, variants=others, **usual | fields
        )

    def definitions(self, product_key):
        kind = self.send("GET", f"product-types/{self.product(product_key)['productType']['id']}")
        return {each["name"]: each for each in kind["attributes"]}


def plain(name):
    return name.removeprefix(PREFIX)


def variants_of(product, version="current"):
    data = product["masterData"][version]
    return [data["masterVariant"], *data["variants"]]


def values_of(holder):
    return {each["name"]: each["value"] for each in holder["attributes"]}
