from contextlib import ExitStack, closing
from itertools import count

import pytest

from catalog_sync.adapters import retry
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.config.file import load_config
from catalog_sync.pipeline import load
from catalog_sync.sandbox import Settings, serve
from catalog_sync.sandbox.shopify import seed
from tests.project import Project
from tests.shopify_admin import Merchant


@pytest.fixture
def project(shopify):
    return shopify


@pytest.fixture
def merchant(project):
    with Merchant(project.connections["new"]) as merchant:
        yield merchant


@pytest.fixture
def connect():
    """Opens the adapter on a project's target, as a new run would."""
    with ExitStack() as stack:

        def connect(project, traffic=None):
            project.configure()
            connection = load_config(project.config).connection("new")
            return stack.enter_context(closing(open_target(connection, traffic or Traffic())))

        yield connect


@pytest.fixture
def another(tmp_path, monkeypatch):
    """Opens a further shop, and gives its project and merchant. Each of `markets` gets a price list."""
    numbers = count()
    with ExitStack() as stack:

        def another(markets=(), **settings):
            with monkeypatch.context() as patch:
                patch.setattr("catalog_sync.sandbox.shopify.api.new_shop", _with_markets(markets))
                sandbox = stack.enter_context(serve("shopify", Settings(**settings)))
            (folder := tmp_path / f"shop-{next(numbers)}").mkdir()
            return Project(folder, sandbox.connection), stack.enter_context(Merchant(sandbox.connection))

        yield another


def _with_markets(markets):
    def new_shop(*arguments):
        shop = seed.new_shop(*arguments)
        for country, currency in markets:
            seed.open_market(shop, country, currency, primary=False)
        return shop

    return new_shop


@pytest.fixture
def no_backoff(monkeypatch):
    monkeypatch.setattr(retry, "_backoff", lambda _: 0)
    monkeypatch.setattr(load, "_pause", lambda _: None)
