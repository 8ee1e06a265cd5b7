"""A real Shopware, with a project that loads it and buyers who judge the result."""

import time
from contextlib import ExitStack, closing
from inspect import cleandoc

import catalog_sync
from tests.builders import PREFIX
from tests.cases import JOB, SOURCE
from tests.shopware_admin import Admin
from tests.storefront.buyer import Buyer
from tests.storefront.copies import copy_commercetools, copy_shopify
from tests.storefront.offers import HOME, commercetools_offers, shopify_offers
from tests.storefront.visit import Visit

STOREFRONT_TYPE = "8a243080f92e4c719546314b577cf82b"
QUEUE_SECONDS = 900


class Shop:
    """The Admin API serves to find the storefront, to play the merchant and to clean up, never to judge."""

    def __init__(self, project):
        self.project, self.connection = project, project.connections["new"]
        self._buyers, self._exits = {}, ExitStack()
        named = {"name": self.connection["sales_channel"]} if "sales_channel" in self.connection else {}
        with self.admin() as admin:
            self.channel = admin.one("sales-channel", "domains", typeId=STOREFRONT_TYPE, **named)
            german = [row["id"] for row in admin.search("language", **{"locale.code": "de-DE"})]
        urls = {domain["languageId"]: domain["url"] for domain in self.channel["domains"]}
        self._url = urls[self.channel["languageId"]]
        self._german_url = next((urls[each] for each in german if each in urls), None)

    def admin(self):
        # A large load outlasts a token, so each use gets a new one.
        return Admin(self.connection)

    def new_buyer(self):
        return self._exits.enter_context(closing(Buyer(self._url, self.channel["accessKey"])))

    def buyer(self, currency="EUR", country=HOME):
        """Return the buyer who has made these choices, or None if the shop does not ship to that country."""
        if (currency, country) not in self._buyers:
            buyer = self.new_buyer()
            ships = country == HOME or country in buyer.countries
            if ships:
                buyer.switch_to(currency, country)
            self._buyers[currency, country] = buyer if ships else None
        return self._buyers[currency, country]

    def read_shopify(self, path, images=None, **options):
        """Make a copy of this export the source, and return what it offers."""
        copy = copy_shopify(path, self.project.folder, images, **options)
        self.project.read_from("shopify", path=copy, **SOURCE)
        return shopify_offers(copy)

    def read_csv(self, text, images=None, **options):
        """Make this Shopify CSV the source, and return what it offers."""
        path = self.project.folder / "typed.csv"
        path.write_text(cleandoc(text) + "\n", "utf-8")
        return self.read_shopify(path, images, **options)

    def read_commercetools(self, folder, images=None, *, first=None, public_channel=None):
        """Make a copy of this export the source, and return what it offers."""
        copy = copy_commercetools(folder, self.project.folder, images, first=first)
        self.project.read_from("commercetools", path=copy)
        return commercetools_offers(copy, public_channel)

    def plan(self, **job):
        self.project.configure(**JOB | job)
        return self.project.report(catalog_sync.plan("move", config=self.project.config).run)

    def migrate(self, *products, **job):
        """Migrate these canonical products, or else the source as it is."""
        if products:
            self.project.put(*products)
        self.project.configure(**JOB | job)
        summary = self.project.report(catalog_sync.migrate("move", config=self.project.config).run)
        assert not summary.failures, summary.failures
        return summary

    def wait_for_queue(self):
        """Shopware indexes variants and categories in its queue, and buyers see them only then."""
        for _ in range(QUEUE_SECONDS * 2):
            with self.admin() as admin:
                queued = admin._client.get("/api/_info/queue.json").json()
            if not any(each["size"] for each in queued if each["name"].endswith("IndexingMessage")):
                return
            time.sleep(0.5)
        raise AssertionError(f"The shop's queue is not worked off. Is its worker running? It holds {queued}")

    def complaints(self, offers):
        self.wait_for_queue()
        menu = self.buyer().menu()
        return [each for offer in offers for each in Visit(offer, self.buyer, menu, self._german_url).run()]

    def differences(self):
        """Return what `verify` says of each product that differs."""
        summary = self.project.report(self.project.verify().run)
        assert not summary.failures, summary.failures
        return {change.product: change.details for change in summary.changes}

    def assert_as_offered(self, offers, failing=None):
        """Buyers complain of just the products and topics in `failing`, and `verify` names those products."""
        assert offers
        complaints, topics = self.complaints(offers), {}
        for each in complaints:
            topics.setdefault(each.product, set()).add(each.topic)
        assert topics == (failing or {}), "\n".join(["Buyers complain:", *map(": ".join, complaints)])
        differences = self.differences()
        assert differences.keys() == topics.keys(), f"Buyers complain of {topics}. verify says {differences}"

    def clean_up(self):
        """Delete the products that carry the tests' prefix, with their images and URLs."""
        self._exits.close()
        ours = {"filter": [{"type": "contains", "field": "productNumber", "value": PREFIX}], "limit": 25}
        ours["includes"] = {"product": ["id", "parentId"]}
        self.wait_for_queue()
        while True:
            with self.admin() as admin:
                rows = admin.post("/api/search/product", ours)["data"]
                if not rows:
                    return
                for family_id in {row["parentId"] or row["id"] for row in rows}:
                    _delete_family(admin, family_id)


def _delete_family(admin, family_id):
    rows = admin.search("product", "media", "seoUrls", id=family_id)
    rows += admin.search("product", "media", "seoUrls", parentId=family_id)
    admin.delete("product", {"id": family_id})
    for entity, ids in (
        ("seo_url", {url["id"] for row in rows for url in row["seoUrls"]}),
        ("media", {image["mediaId"] for row in rows for image in row["media"]}),
    ):
        if ids:
            admin.delete(entity, *({"id": each} for each in ids))
