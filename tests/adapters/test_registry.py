import json
import sys
import tracemalloc
from contextlib import closing

import pytest

from catalog_sync.adapters import read_products
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source, open_target, recognise
from catalog_sync.config.connection import Connection
from catalog_sync.errors import ConfigError, InputError
from tests.builders import EN, simple
from tests.examples.packages import install
from tests.files import FORMATS, SHOP, Converted
from tests.project import Project, counts

FEED = """
from catalog_sync.adapters import Adapter, Extracted, Settings
from catalog_sync.canonical import Product, Variant

class FeedSettings(Settings):
    skus: list[str]

class Feed:
    def __init__(self, connection, traffic):
        self.skus = connection.settings(FeedSettings).skus

    def read(self):
        return (Extracted(Product(id=sku, variants=[Variant(id=sku, sku=sku)])) for sku in self.skus)

    def close(self):
        pass

ADAPTER = Adapter(open_source=Feed)
"""


@pytest.fixture
def site(tmp_path, monkeypatch):
    """A folder of installed packages."""
    folder = tmp_path / "site"
    folder.mkdir()
    (folder / "acme_feed.py").write_text(FEED)
    (folder / "acme_broken.py").write_text("import acme_sdk")
    monkeypatch.syspath_prepend(folder)
    yield folder
    sys.modules.pop("acme_feed", None)


def refusal(platform, folder, opener=open_source, **table):
    with pytest.raises(ConfigError) as caught:
        opener(Connection("old", platform, table, folder / "x.toml"), Traffic())
    return str(caught.value)


def test_an_installed_adapter_is_found_in_any_letter_case_beside_a_broken_one(site, tmp_path):
    install(site, "acme", {"Feed": "acme_feed:ADAPTER", "broken": "acme_broken:ADAPTER"})
    project = Project(tmp_path, {"platform": "canonical", "path": "out.jsonl"})
    project.read_from("FEED", skus=["MUG", "CUP"])

    assert counts(project.sync()) == {"created": 2}
    assert [product.label for product in project.products()] == ["MUG", "CUP"]


def test_mistakes_in_using_an_installed_adapter_are_explained(site):
    install(site, "acme", {"feed": "acme_feed:ADAPTER"})

    assert 'no adapter for "fed" (did you mean "feed"?)' in refusal("fed", site)
    assert '"sku" is not a known key (did you mean "skus"?)' in refusal("feed", site, sku=[])
    assert refusal("feed", site, open_target).endswith('platform "feed" can be a source only.')


@pytest.mark.parametrize(
    ("value", "fault"),
    [
        ("acme_broken:ADAPTER", "cannot be loaded: ModuleNotFoundError: No module named 'acme_sdk'."),
        ("acme_feed:ADAPTOR", "cannot be loaded: AttributeError"),
        ("acme_feed:Feed", "should be a catalog_sync.adapters.Adapter, not type."),
    ],
)
def test_a_broken_entry_point_is_named_with_its_package(site, value, fault):
    install(site, "acme", {"feed": value}, "2.1")
    assert refusal("feed", site).startswith(f'The adapter for "feed" ({value}, from acme 2.1) {fault}')


def test_of_two_packages_for_one_platform_neither_is_guessed(site):
    install(site, "acme", {"feed": "acme_feed:ADAPTER"})
    install(site, "zenith", {"feed": "acme_feed:ADAPTER"})
    assert refusal("feed", site).startswith('acme 1.0 and zenith 1.0 each offer an adapter for "feed"')


def test_a_package_cannot_take_the_place_of_one_of_our_adapters(site):
    install(site, "acme", {"shopify": "acme_feed:ADAPTER"})
    assert '"url" is missing' in refusal("shopify", site)


@pytest.mark.parametrize(
    ("content", "platform"),
    [
        ("Handle,Title,Product Number\nmug,Mug,1\n", "shopify"),
        ('{"productNumber": "MUG", "customFields": {"handle": "oak", "productType": "cup"}}', "shopware"),
        ('{"products": [{"id": 1, "body_html": "{\\"productNumber\\": 1}"', "shopify"),
    ],
)
def test_word_of_another_platform_in_a_file_does_not_mislead(tmp_path, content, platform):
    (tmp_path / "a").write_text(content)
    assert recognise(tmp_path / "a").platform == platform


def test_folder_with_exports_of_two_platforms_is_refused(tmp_path):
    (tmp_path / "a.csv").write_text("Handle,Title\n")
    (tmp_path / "b.csv").write_text("product_number;name\n")
    with pytest.raises(InputError, match=r"several platforms: a\.csv \(shopify\) and b\.csv \(shopware\)"):
        recognise(tmp_path)


def test_empty_path_does_not_mean_the_configurations_folder(tmp_path):
    with pytest.raises(ConfigError, match='"path" is empty'):
        open_source(Connection("old", "shopify", {"path": "", **SHOP}, tmp_path / "x.toml"), Traffic())


def test_page_that_may_be_one_of_several_is_read_with_a_warning(tmp_path, caplog):
    products = [{"handle": f"p{number}", "variants": [{"price": "5"}]} for number in range(50)]
    (tmp_path / "a.json").write_text(json.dumps({"products": products}))
    project = Project(tmp_path, {"platform": "shopify", "path": "a.json", **SHOP})
    assert len(list(read_products("new", config=project.config))) == 50
    assert "so there may be more" in caplog.text


@pytest.mark.slow
@pytest.mark.parametrize("to", FORMATS)
def test_large_file_is_read_in_far_less_memory_than_its_size(tmp_path, to):
    products = [simple(f"P{number}", description={EN: f"{number} " * 20_000}) for number in range(300)]
    written = Converted(tmp_path, products, to)
    connection = Connection("old", FORMATS[to][0], {"path": written.path, **SHOP}, tmp_path / "x.toml")
    tracemalloc.start()
    try:
        with closing(open_source(connection, Traffic())) as source:
            count = sum(1 for _ in source.read())
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert count == 300
    assert peak < sum(path.stat().st_size for path in tmp_path.glob("out*")) / 2
