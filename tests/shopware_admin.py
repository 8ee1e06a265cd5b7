"""The merchant's hand in a Shopware: plain requests that share nothing with the adapter."""

import uuid

import httpx

from tests.builders import own

DEFAULT_CURRENCY = "b7d2554b0ce847cd82f3ac9bd1c0dfca"


def new_id():
    return uuid.uuid4().hex


class Admin:
    def __init__(self, connection):
        self._client = httpx.Client(
            base_url=connection["url"], headers={"Accept": "application/json"}, trust_env=False, timeout=60
        )
        grant = {
            "grant_type": "client_credentials",
            **{key: connection[key] for key in ("client_id", "client_secret")},
        }
        self._client.headers["Authorization"] = (
            f"Bearer {self.post('/api/oauth/token', grant)['access_token']}"
        )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._client.close()

    def post(self, path, body, **params):
        response = self._client.post(path, json=body, params=params)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def search(self, entity, *associations, **equal):
        criteria = {"limit": 500, "sort": [{"field": "id"}]}
        if associations:
            criteria["associations"] = {name: {} for name in associations}
        if equal:
            criteria["filter"] = [
                {"type": "equals", "field": field, "value": value} for field, value in equal.items()
            ]
        rows, page = [], 0
        while len(rows) == page * criteria["limit"]:
            page += 1
            rows += self.post(f"/api/search/{entity}", criteria | {"page": page})["data"]
        return rows

    def one(self, entity, *associations, **equal):
        (row,) = self.search(entity, *associations, **equal)
        return row

    def row(self, number, *associations):
        """A product row as stored, without inheritance."""
        return self.one("product", *associations, productNumber=own(number))

    def upsert(self, entity, *payload):
        self.post("/api/_action/sync", {"write": {"entity": entity, "action": "upsert", "payload": payload}})

    def delete(self, entity, *payload):
        self.post("/api/_action/sync", {"write": {"entity": entity, "action": "delete", "payload": payload}})

    def edit(self, number, **columns):
        self.upsert("product", {"id": self.row(number)["id"], **columns})

    def add(self, number, **columns):
        row = {"id": new_id(), "productNumber": own(number), "stock": 5}
        if "parentId" not in columns:
            row |= {"name": "The merchant's", "taxId": self.tax(19), "price": [self.price(5)]}
        self.upsert("product", row | columns)
        return row["id"]

    def tax(self, rate):
        return self.search("tax", taxRate=rate)[0]["id"]

    def price(self, amount, currency=None):
        id_ = self.one("currency", isoCode=currency)["id"] if currency else DEFAULT_CURRENCY
        return {"currencyId": id_, "gross": amount, "net": amount / 1.19, "linked": True}

    def storefront(self):
        return self.one("sales-channel", name="Storefront")

    def rule_prices(self, rule, *steps):
        """Build advanced prices under the rule of this name. Each step is a quantity and an amount."""
        ends = [start - 1 for start, _ in steps[1:]] + [None]
        rule_id = self.one("rule", name=rule)["id"]
        return [
            {"ruleId": rule_id, "quantityStart": start, "quantityEnd": end, "price": [self.price(amount)]}
            for (start, amount), end in zip(steps, ends, strict=True)
        ]
