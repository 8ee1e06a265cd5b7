import pytest

from tests.adapters.shopify.export import Export


@pytest.fixture
def export(tmp_path):
    return Export(tmp_path)
