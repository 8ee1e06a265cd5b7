"""Sends a real shop's recorded requests to the sandbox, in their order.

The recordings leave out some set-up and clean-up, which `Replay.prepare` puts back.
"""

import json
import re
from contextlib import contextmanager

import httpx

from tests.sandbox.shopware.admin import DEFAULT_CURRENCY, JPEG, open_admin, uid
from tests.sandbox.shopware.likeness import essence

_ID = re.compile(r"[0-9a-f]{32}")


@contextmanager
def open_replay(folder, clock):
    """The recordings of one version, and a sandbox with the recorded shop's version and currencies."""
    recorded = {
        (path.name[:2], number): exchange
        for path in sorted(folder.glob("*.json"))
        for number, exchange in enumerate(json.loads(path.read_text("utf-8"))["exchanges"])
    }
    rows = sorted(
        recorded["09", 12]["response"]["body"]["data"], key=lambda row: row["id"] != DEFAULT_CURRENCY
    )
    line = ".".join(folder.name.split(".")[:2])
    with open_admin(version=line, currencies=tuple(row["isoCode"] for row in rows)) as admin:
        yield Replay(admin, recorded, clock)


class Replay:
    """A step is the number of its file and its position there."""

    def __init__(self, admin, recorded, clock):
        self.admin, self.recorded, self.clock = admin, recorded, clock
        self.known = set()
        self.ours = self._installed_ids()
        self.family = {"parent": uid("POLO"), "variant": uid("POLO.1"), "sibling": uid("POLO.2")}

    def payload(self, *step, operation="write"):
        return self.recorded[step]["request"]["body"][operation]["payload"][0]

    def rows(self, *step):
        return self.recorded[step]["response"]["body"]["data"]

    def _installed_ids(self):
        """The recorded shop's ids for what every installation has, mapped to the sandbox's."""
        polo, swiss, find = self.payload("02", 3), self.payload("06", 0), self.admin.id_of
        return {
            polo["taxId"]: self.admin.tax,
            polo["visibilities"][0]["salesChannelId"]: self.admin.storefront,
            self.payload("02", 0, operation="categories")["parentId"]: find("category", "name", "Home"),
            swiss["parentId"]: find("language", "locale.code", "de-DE"),
            swiss["localeId"]: find("locale", "code", "de-CH"),
            **{row["id"]: find("currency", "isoCode", row["isoCode"]) for row in self.rows("09", 12)},
        }

    def localised(self, value):
        return json.loads(_ID.sub(lambda found: self.ours.get(found[0], found[0]), json.dumps(value)))

    def run(self, step):
        """The recorded outcome and the sandbox's, in comparable form."""
        self.prepare(step)
        exchange = self.localised(self.recorded[step])
        request, response = exchange["request"], exchange["response"]
        self.known.update(_ID.findall(json.dumps(request)))
        observed = exchange.get("observed", {})
        stamps = self._stamps() if observed else {}
        answer = self._send(request)
        body = answer.json() if answer.content else None
        moved = {}
        if "updatedAtMovedAtOnce" in observed:
            moved["updatedAtMovedAtOnce"] = self._moved(stamps)
        if observed:
            self.admin.run_queue()
            moved["updatedAtMovedAfterQueueRan"] = self._moved(stamps)
        if step == ("07", 11):
            self.ours[response["body"]["data"]["product_price"][0]] = body["data"]["product_price"][0]
        if step in (("13", 14), ("13", 15)):
            self.ours[response["body"]["data"]["product_media"][0]] = body["data"]["product_media"][0]
            response = self.localised(response)
        is_known = self.known.__contains__
        return (
            (essence(request["body"], response["status"], response["body"], is_known), observed),
            (essence(request["body"], answer.status_code, body, is_known), moved),
        )

    def _send(self, request):
        http, body = self.admin.http, request["body"]
        if request["path"] == "/api/oauth/token":
            connection = self.admin.sandbox.connection
            redacted = {
                "<client-id>": connection["client_id"],
                "<client-secret>": connection["client_secret"],
            }
            body = {name: redacted.get(value, value) for name, value in body.items()}
        headers = {
            name: http.headers[name] if value == "Bearer <token>" else value
            for name, value in request["headers"].items()
        }
        content = JPEG if isinstance(body, str) else None if body is None else json.dumps(body)
        # Built by hand, so that the client adds no header that the recording lacks.
        url = self.admin.sandbox.url + request["path"]
        return http.send(httpx.Request(request["method"], url, headers=headers, content=content))

    def _stamps(self):
        self.admin.run_queue()
        return self._read_stamps()

    def _read_stamps(self):
        return {role: self.admin.read("product", key)["updatedAt"] for role, key in self.family.items()}

    def _moved(self, before):
        return [role for role, stamp in self._read_stamps().items() if stamp != before[role]]

    def prepare(self, step):
        match step:
            case ("01", 6):
                self.admin.limit_to("product:read")
            case ("02", 0):
                self.admin.log_in_as_administrator()
                self._add_demo_products()
            case ("03", 0) | ("11", 6):
                self.admin.run_queue()
            case ("09", 12):
                factors = ({"id": row["id"], "factor": row["factor"]} for row in self.rows(*step))
                self.admin.write("currency", *self.localised(list(factors)))
                self.known.update(self.ours.values())
            case ("11", 8):
                self._rebase_times()
            case ("11", 29):
                doomed = self.payload(*step, operation="delete")["id"]
                self.admin.write(
                    "product", {"id": doomed, "parentId": uid("POLO"), "productNumber": "X", "stock": 1}
                )
            case ("13", 14):
                self.admin.write("product", {"id": uid("MIN-1"), "coverId": None})
            case ("14", 0):
                self.admin.add_products(501)
            case ("15", 0):
                self.clock.advance(600)

    def _add_demo_products(self):
        """Searches were recorded with Shopware's demo data in the shop. Its ids and numbers are enough."""
        [polo] = self.rows("03", 0)
        root = self.admin.id_of("category", "name", "Home")
        self.admin.write("category", {"id": root, "name": polo["categories"][0]["breadcrumb"][0]})
        rows = [
            row
            for row in self.rows("04", 8) + self.rows("04", 9)
            if row["productNumber"].startswith("SWDEMO")
        ]
        ids = {row["productNumber"]: row["id"] for row in rows}
        self.known.update(ids.values())
        for number, key in ids.items():
            parent = ids[number.partition(".")[0]] if "." in number else None
            self.admin.write("product", self.admin.product(number, id=key, parentId=parent))

    def _rebase_times(self):
        """Three filters are relative to when a product was created, so it gets the recorded time."""
        request = self.recorded["11", 8]["request"]["body"]
        self.admin.write(
            "product", {"id": request["ids"][0], "createdAt": request["filter"][0]["parameters"]["gte"]}
        )
