import csv

import pytest

import catalog_sync
from catalog_sync.canonical import Visibility
from tests.builders import EN, category, price, shirt, simple, variant
from tests.chain import chain
from tests.project import counts
from tests.shopware_admin import Admin

MUG = simple("MUG", slug={EN: "blue-mug"}, categories=(category("Cups", slug={EN: "cups"}),))


def migrate(project):
    summary = catalog_sync.migrate("move", config=project.config)
    with (project.folder / "redirects-move.csv").open(encoding="utf-8-sig", newline="") as file:
        return summary, {row["from"]: (row["to"], row["not written because"]) for row in csv.DictReader(file)}


def test_shopify_urls_lead_to_shopware_pages_and_a_sync_carries_on(tmp_path):
    with chain(tmp_path, "shopify", "shopware") as shops, Admin(shops.connections["new"]) as admin:
        shops.stock(MUG)

        summary, redirects = migrate(shops)

        assert (summary.status, summary.differences, summary.redirects.written) == ("succeeded", 0, 2)
        assert redirects["/products/blue-mug"] == ("/blue-mug", "")
        for path, entity, name in (
            ("products/blue-mug", "product", "Mug"),
            ("collections/cups", "category", "Cups"),
        ):
            url = admin.one("seo-url", seoPathInfo=path)
            assert (url["foreignKey"], url["isCanonical"]) == (admin.one(entity, name=name)["id"], None)
        assert migrate(shops)[0].requests.write == 0
        shops.stock(MUG, simple("CUP"))
        later = shops.sync()
        assert (later.is_incremental, counts(later)["created"]) == (True, 1)


def test_the_urls_that_shopware_generated_lead_to_shopify(tmp_path):
    with chain(tmp_path, "shopware", "shopify") as shops:
        shops.stock(simple("MUG", slug={}))
        summary, redirects = migrate(shops)
    assert summary.redirects.written == len(redirects) > 0
    assert all(
        old.startswith("/Mug/") and new.startswith("/products/") for old, (new, _) in redirects.items()
    )


def test_a_headless_target_gets_the_csv_by_the_jobs_patterns(commercetools):
    commercetools.put(MUG)
    commercetools.configure(
        country="DE", urls={"old_product": "/{language}/{slug}.html", "new_product": "/p/{slug}"}
    )

    summary, redirects = migrate(commercetools)

    assert redirects == {"/en/blue-mug.html": ("/p/blue-mug", "the target has no redirects of its own")}
    assert (summary.redirects.found, summary.redirects.written) == (1, 0)


def test_preflight_names_what_the_target_lacks_and_proposes_a_map(project):
    prices = (price("10.00"), price("900", "JPY"), price("8.00", customer_group="Standard customers"))
    shown = (Visibility(channel="Store front", level="everywhere"),)
    project.put(simple("MUG", name={EN: "Mug", "fr-FR": "Tasse"}, prices=prices, visibility=shown))

    proposals = {warning.partition("In the job: ")[2] for warning in migrate(project)[0].warnings}

    assert proposals >= {
        'map.locales."fr-FR" = ""',
        'map.currencies."JPY" = ""',
        'map.customer_groups."Standard customers" = "Standard customer group"',
        'map.channels."Store front" = "Storefront"',
    }


@pytest.mark.parametrize(("may_see_roles", "named"), [(True, "product:create"), (False, "currency:read")])
def test_preflight_names_the_missing_rights_before_any_write(project, may_see_roles, named):
    privileges = ["product:read", *(["integration:read", "acl_role:read"] if may_see_roles else [])]
    with Admin(project.connections["new"]) as admin:
        project.connections["new"] |= admin.post("/_sandbox/integration", privileges)
    project.put(MUG)
    project.configure()
    with pytest.raises(catalog_sync.InputError, match=f"lacks these rights: .*{named}") as stop:
        migrate(project)
    assert "product:read" not in str(stop.value).replace("_product:read", "")


def test_the_old_urls_are_those_from_before_the_jobs_rules(tmp_path):
    (tmp_path / "renaming.py").write_text(
        "def prefixed(product):\n"
        "    return product.but(slug={locale: f'new-{slug}' for locale, slug in product.slug.items()})\n"
    )
    with chain(tmp_path, "shopware", "shopify") as shops:
        shops.stock(MUG.but(categories=(category("House", "Cups"),)))
        shops.configure(hook="renaming:prefixed", map={"categories": {"House > Cups": "Kitchen > Beakers"}})

        redirects = migrate(shops)[1]

    assert redirects["/blue-mug"] == ("/products/new-blue-mug", "")
    assert redirects["/House/Cups/"] == ("/collections/kitchen-beakers", "")


def test_the_old_url_of_a_split_product_leads_to_its_first_part(commercetools):
    sizes = [
        variant(f"{colour}-{size}", size=str(size), colour=colour)
        for colour in ("Red", "Tan")
        for size in range(51)
    ]
    commercetools.put(shirt(*sizes, slug={EN: "shirt"}))
    commercetools.configure(country="DE", too_many_variants="split", split_by="Test colour")
    assert {old: new for old, (new, _) in migrate(commercetools)[1].items()} == {"/shirt": "/shirt-red"}
