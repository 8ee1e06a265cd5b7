import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine, inspect, select, text

from catalog_sync.errors import ConfigError, StateError
from catalog_sync.state import database, tables
from catalog_sync.state.database import REVISION, Database, chunked

URL = "sqlite:///state.db"
CLAIM = tables.claims.insert().values(keeper="1", claim="MUG", origin_id="mug", source_id="mug")


def schema(connection):
    found = inspect(connection)
    return {
        name: (
            [column | {"type": str(column["type"])} for column in found.get_columns(name)],
            found.get_pk_constraint(name),
            found.get_indexes(name),
            found.get_unique_constraints(name),
            found.get_foreign_keys(name),
        )
        for name in found.get_table_names()
        if name != "alembic_version"
    }


def refusal(folder, url=URL):
    with pytest.raises(ConfigError) as caught:
        Database(url, folder)
    return str(caught.value)


def test_migrations_build_exactly_the_declared_tables(tmp_path):
    engine = create_engine("sqlite://")
    with (
        closing(Database(URL, tmp_path)) as state,
        state.transaction() as migrated,
        engine.begin() as declared,
    ):
        tables.metadata.create_all(declared)
        assert schema(migrated) == schema(declared)
        assert schema(migrated).keys() == tables.metadata.tables.keys()
    engine.dispose()


def test_release_knows_its_newest_migration():
    assert ScriptDirectory(str(Path(database.__file__).with_name("migrations"))).get_heads() == [REVISION]


def test_database_is_made_beside_the_configuration_and_keeps_only_finished_transactions(tmp_path):
    def fail_after_a_write():
        with state.transaction() as connection:
            connection.execute(CLAIM)
            connection.execute(text("SELECT * FROM nothing_here"))

    url, folder = "sqlite:///.catalog-sync/state.db", tmp_path / "100% größe?"
    with closing(Database(url, folder)) as state:
        with state.transaction() as connection:
            connection.execute(CLAIM)
        with pytest.raises(StateError, match=r"state\.db cannot be used"):
            fail_after_a_write()
    with closing(Database(url, folder)) as state, state.transaction() as connection:
        assert len(connection.execute(select(tables.claims)).all()) == 1
    assert (folder / ".catalog-sync/state.db").is_file()


def test_runs_that_start_together_share_one_new_database(tmp_path):
    def claim(_):
        with closing(Database(URL, tmp_path)) as state, state.transaction() as connection:
            connection.execute(CLAIM)
            return len(connection.execute(select(tables.claims)).all())

    with ThreadPoolExecutor(4) as pool:
        assert sorted(pool.map(claim, range(4))) == [1, 2, 3, 4]


@pytest.mark.parametrize(
    ("version", "fault"),
    [
        ("9000", f"has schema 9000, and this release knows up to {REVISION}. Upgrade catalog-sync."),
        ("4f2a9c1b7d3e", 'belongs to another program. Set "state" to one of its own.'),
    ],
)
def test_database_of_a_newer_release_or_another_program_is_refused_untouched(tmp_path, version, fault):
    with closing(sqlite3.connect(tmp_path / "state.db")) as other:
        other.executescript(f"CREATE TABLE alembic_version AS SELECT '{version}' AS version_num")
        assert refusal(tmp_path).endswith(f"{tmp_path / 'state.db'} {fault}")
        assert other.execute("SELECT name FROM sqlite_master").fetchall() == [("alembic_version",)]


@pytest.mark.parametrize(
    "damage", [lambda _: b"no database " * 100, lambda whole: whole[:5000]], ids=["other", "cut"]
)
def test_corrupt_file_is_named_with_a_way_out_and_left_as_it_is(tmp_path, damage):
    Database(URL, tmp_path).close()
    file = tmp_path / "state.db"
    file.write_bytes(content := damage(file.read_bytes()))
    message = refusal(tmp_path)
    assert message.startswith(f"The state database {file} cannot be used")
    assert "move it away" in message
    assert file.read_bytes() == content


def test_folder_that_cannot_be_created_is_named(tmp_path):
    (tmp_path / "taken").touch()
    assert f"the folder {tmp_path / 'taken'} cannot be created" in refusal(
        tmp_path, "sqlite:///taken/state.db"
    )


def test_file_that_cannot_be_opened_is_named(tmp_path):
    (tmp_path / "state.db").mkdir()
    assert "Make the file and its folder writable" in refusal(tmp_path)


def test_read_only_folder_is_named(tmp_path):
    tmp_path.chmod(0o500)
    try:
        if os.access(tmp_path, os.W_OK):
            pytest.skip("this user can write to any folder")
        assert "Make the file and its folder writable" in refusal(tmp_path)
    finally:
        tmp_path.chmod(0o700)


@pytest.mark.parametrize(
    ("url", "fault"),
    [
        ("state.db", "should be an address such as"),
        ("sqlite://", "should be an address such as"),
        ("sqlite:///:memory:", "should be an address such as"),
        ("nosuch://me:hush@db.example/state", "should be an address such as"),
        ("nosuch://me:a@hush@db.example/state", "%40"),
    ],
)
def test_wrong_address_is_refused_without_its_password(tmp_path, url, fault):
    message = refusal(tmp_path, url)
    assert fault in message
    assert "hush" not in message


def test_long_lists_are_split_for_the_parameter_limit():
    assert [len(chunk) for chunk in chunked(range(1001))] == [500, 500, 1]
