"""With CATALOG_SYNC_TEST_POSTGRES naming a database, every project keeps its state in a schema there."""

import os
import secrets

import pytest
from sqlalchemy import NullPool, create_engine, make_url, text

SERVER = os.environ.get("CATALOG_SYNC_TEST_POSTGRES")
needs_postgres = pytest.mark.skipif(not SERVER, reason="CATALOG_SYNC_TEST_POSTGRES names no database")


def fresh_state():
    """The address of an empty state, or `None` for the default one."""
    if not SERVER:
        return None
    schema = f"test_{secrets.token_hex(6)}"
    execute(f"CREATE SCHEMA {schema}")
    return f"{SERVER}?options=-csearch_path={schema}"


def execute(statement):
    engine = create_engine(make_url(SERVER).set(drivername="postgresql+psycopg"), poolclass=NullPool)
    with engine.begin() as connection:
        connection.execute(text(statement))
