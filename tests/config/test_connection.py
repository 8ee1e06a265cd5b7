from pathlib import Path

import pytest

from catalog_sync import ConfigError
from catalog_sync.config.connection import Connection, Settings
from catalog_sync.config.file import load_config


class Plain(Settings):
    url: str = ""
    path: str = ""


def connection(name="erp", **table):
    return Connection(name, "own", table, Path("catalog-sync.toml"))


def test_an_adapter_need_not_know_the_keys_that_pace_a_live_shop():
    assert connection(url="u", timeout=5).shared_by(2).settings(Plain) == Plain(url="u")
    with pytest.raises(ConfigError, match="timeout"):
        connection(path="p", timeout=5).settings(Plain)


@pytest.mark.parametrize("key", ["client_secret", "access_token", "password", "api_key", "timeout"])
def test_new_credentials_are_no_new_setup(key):
    assert connection(**{key: "a"}).setup == connection(**{key: "b"}).setup != connection(locale="a").setup


def test_shops_without_a_url_are_told_apart_by_name():
    assert connection("one").address != connection("other").address


def test_an_empty_variable_is_named(tmp_path):
    (tmp_path / ".env").write_text("SHOP_SECRET=\n")
    (file := tmp_path / "catalog-sync.toml").write_text('[connections.x]\nclient_secret = "${SHOP_SECRET}"')
    with pytest.raises(ConfigError, match=r'"client_secret" is empty. Set \$\{SHOP_SECRET\} in'):
        load_config(file).connection("x")
