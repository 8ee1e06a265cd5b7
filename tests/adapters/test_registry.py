import json
import tracemalloc
from contextlib import closing

import pytest

from catalog_sync.adapters import read_products
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_source, recognise
from catalog_sync.config.connection import Connection
from catalog_sync.errors import ConfigError, InputError
from tests.builders import EN, simple
from tests.files import FORMATS, SHOP, Converted
from tests.project import Project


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
