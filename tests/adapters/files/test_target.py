"""A file of each format as the target of a job."""

from contextlib import closing

import pytest

import catalog_sync
from catalog_sync.adapters.registry import open_file_target
from catalog_sync.canonical import Brand, Media, StockLevel, TextAttribute
from catalog_sync.canonical.change import Create
from catalog_sync.config.connection import Connection
from catalog_sync.errors import ConfigError, InputError
from tests.builders import EN, category, own, shirt, simple, variant
from tests.catalogs.exports import read_export
from tests.catalogs.stores import read_store
from tests.files import FORMATS, SHOP
from tests.project import Project, counts

JOB = {"tax_rate": 19, "country": "DE"}


@pytest.fixture(params=FORMATS)
def project(request, tmp_path):
    platform, name = FORMATS[request.param]
    project = Project(tmp_path, {"platform": platform, "path": name, **SHOP})
    project.file = tmp_path / name
    return project


def rich_shirt(*sizes):
    return shirt(
        *sizes,
        brand=Brand(key="acme", name={EN: "Acme"}),
        tags=("new", "sale"),
        categories=(category("Men", "Shirts"),),
        attributes=(TextAttribute(key="care", name={EN: "Care"}, type="text", value="Wash cold"),),
        media=(Media(url="https://img.example/shirt.jpg", alt={EN: "Front"}),),
    )


def prices(project):
    return {
        each.sku: f"{each.prices[0].amount.gross:.2f}"
        for product in project.products()
        for each in product.variants
    }


def test_second_sync_plans_nothing_and_leaves_the_file_alone_even_without_its_state(project):
    products = rich_shirt("S", "M"), simple("MUG", stock=(StockLevel(quantity=3),))
    assert counts(project.sync(*products, **JOB)) == {"created": 2}
    written = project.file.stat()
    project.assert_settled(**JOB)
    project.lose_state()
    project.assert_settled(**JOB)
    assert (project.file.stat().st_ino, project.file.stat().st_mtime_ns) == (
        written.st_ino,
        written.st_mtime_ns,
    )


def test_changes_reach_the_file(project):
    project.sync(rich_shirt("S", "M"), simple("MUG"), simple("CAP"), **JOB)
    changed = rich_shirt(variant("SHIRT-M", "12.50", size="Medium"), "L").but(slug={EN: "new-shirt"})
    summary = project.sync(changed, simple("MUG"), on_missing="delete", force=True, **JOB)
    assert counts(summary) == {"updated": 1, "unchanged": 1, "deleted": 1}
    assert prices(project) == {own("SHIRT-M"): "12.50", own("SHIRT-L"): "10.00", own("MUG"): "10.00"}
    project.assert_settled(**JOB)


def test_product_that_left_the_source_is_withdrawn(project):
    project.sync(simple("MUG"), simple("CAP"), **JOB)
    project.sync(simple("MUG"), force=True, **JOB)
    assert [product.status == "active" for product in project.products()] == [True, False]
    project.assert_settled(**JOB)


def test_job_leaves_alone_the_products_and_fields_that_it_does_not_own(project):
    project.sync(rich_shirt("S"), simple("MUG"), **JOB)
    before = project.products()
    project.sync(simple("MUG", "11.00", name={EN: "Beaker"}), job="prices", fields=["prices"], **JOB)
    after = project.products()
    assert (after[0], after[1].name) == (before[0], before[1].name)
    assert prices(project)[own("MUG")] == "11.00"


@pytest.mark.parametrize("project", ["canonical", "shopify-csv"], indirect=True)
def test_new_url_of_an_image_replaces_the_old_one(project):
    for url in ("https://img.example/mug.jpg?v=1", "https://img.example/mug.jpg?v=2"):
        project.sync(simple("MUG", media=(Media(url=url),)))
    assert [file.url for file in project.products()[0].media] == [url]
    project.assert_settled()


def test_plan_writes_no_file(project):
    project.put(simple("MUG"))
    project.configure(**JOB)
    assert catalog_sync.plan("move", config=project.config).products.created == 1
    assert not project.file.exists()


@pytest.mark.parametrize(
    "damage", [lambda content: content[:-25], lambda _: b"Name,Email\nAda,a@example.com\n"]
)
def test_file_that_cannot_be_read_whole_is_not_overwritten(project, damage):
    project.sync(simple("MUG"), **JOB)
    project.file.write_bytes(damaged := damage(project.file.read_bytes()))
    with pytest.raises(InputError, match="all of it must be readable"):
        project.sync(simple("MUG"), simple("CAP"), **JOB)
    assert project.file.read_bytes() == damaged


@pytest.mark.slow
@pytest.mark.parametrize("name", ["demo-store", "csv/export-velofant.csv"])
def test_real_catalog_settles_in_one_sync(project, name):
    (read_export if "/" in name else read_store)(project, name)
    summary = project.sync(**JOB)
    assert summary.products.created == len(project.products()) == summary.products.read
    project.assert_settled(full=True, **JOB)


def open_canonical(folder, **table):
    return closing(
        open_file_target(Connection("new", "canonical", {"path": "a.jsonl", **table}, folder / "x"))
    )


def test_file_that_someone_else_wrote_during_the_run_is_not_overwritten(tmp_path):
    with open_canonical(tmp_path) as target:
        target.write([Create(simple("MUG"))])
        (tmp_path / "a.jsonl").write_text("theirs")
        with pytest.raises(InputError, match="changed by someone else"):
            target.commit()
    assert (tmp_path / "a.jsonl").read_text() == "theirs"


def test_canonical_line_is_validated_only_when_asked_for_and_is_kept_as_it_is(tmp_path):
    odd = '{"id": "odd",  "variants": [{"id": "1", "sku": "ODD", "prices": 5}]}'
    (tmp_path / "a.jsonl").write_text(f'{{"format": "catalog-sync", "version": 1}}\n{odd}\n{{"end": 1}}\n')
    with open_canonical(tmp_path) as target:
        target.write([Create(simple("MUG"))])
        target.commit()
        with pytest.raises(InputError, match=r'product "odd": "variants\.0\.prices" should be a list'):
            target.find(skus=["odd"], keys=[], slugs=[])
    assert (tmp_path / "a.jsonl").read_text().splitlines()[1] == odd


@pytest.mark.parametrize(
    ("table", "fault"),
    [
        ({"path": "gone/a.jsonl"}, "there is no folder"),
        ({"path": "a.zip"}, "a.zip should be a plain file"),
        ({"path": "."}, "should be a plain file"),
        ({"format": "shopware"}, '"format" should be one of: canonical'),
        ({"url": "https://shop.example"}, '"url" is not a known key'),
    ],
)
def test_unusable_connection_is_refused_before_anything_is_read(tmp_path, table, fault):
    with pytest.raises(ConfigError, match=fault):
        open_canonical(tmp_path, **table)
