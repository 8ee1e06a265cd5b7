import re

import pytest

from catalog_sync.sandbox import Settings, serve
from tests.adapters.commercetools.support import bodies
from tests.corpus import ROOT
from tests.project import Project
from tests.sandbox.commercetools.contract import check_request

# Only the merchant goes there.
_BEYOND_THE_SCHEMAS = re.compile(r"/(carts|product-discounts)(/|$)")


@pytest.fixture
def model():
    """The catalog model. Tests parametrize it."""
    return "classic"


@pytest.fixture
def commercetools(tmp_path, model, wire):
    """Where the corpus is at hand, every request of the test must also keep to the published schemas."""
    with serve("commercetools", Settings(version=model)) as sandbox:
        yield Project(tmp_path, sandbox.connection)
    if (ROOT / "specs/commercetools").exists():
        for method, path, body, _, _ in bodies(wire):
            if not _BEYOND_THE_SCHEMAS.search(path):
                check_request(method, path, body)


@pytest.fixture
def shop(commercetools):
    return commercetools
