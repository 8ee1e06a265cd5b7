import pytest

from tests.sandbox.shopify.admin import Admin


@pytest.fixture
def admin():
    return Admin()
