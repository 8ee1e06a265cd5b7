from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

from catalog_sync.errors import ConfigError, StateError
from catalog_sync.state.database import Database
from catalog_sync.state.lease import lease
from tests.builders import EN, simple
from tests.postgres import execute, fresh_state, needs_postgres
from tests.project import counts


@needs_postgres
def test_runs_that_start_together_share_one_new_database(tmp_path):
    url = fresh_state()
    with ThreadPoolExecutor(4) as pool:
        opened = list(pool.map(lambda _: Database(url, tmp_path), range(4)))
    for database in opened:
        assert database.file is None
        database.close()


@needs_postgres
def test_a_lease_ends_with_its_connection_and_its_holder_notices(tmp_path):
    with closing(Database(fresh_state(), tmp_path)) as database, lease(database, "shop") as check:
        with lease(database, "shop") as second, lease(database, "other shop") as other:
            assert (second, bool(other)) == (None, True)
        execute("SELECT pg_terminate_backend(pid, 5000) FROM pg_locks WHERE locktype = 'advisory'")
        with pytest.raises(StateError):
            check()
        with lease(database, "shop") as successor:
            assert successor


def test_the_state_holds_any_text(project):
    odd = simple("MUG", name={EN: "Mug\x00"}).but(id="a\x00b", key="k\x00" + "".join(map(str, range(2000))))
    assert counts(project.sync(odd)) == {"created": 1}
    project.assert_settled()


def test_a_server_that_cannot_be_reached_is_named_without_its_password(tmp_path):
    with pytest.raises(ConfigError) as caught:
        Database("postgresql://me:hush@127.0.0.1:1/state", tmp_path)
    assert "hush" not in str(caught.value)
    assert "127.0.0.1:1/state" in str(caught.value) or "catalog-sync[postgres]" in str(caught.value)
