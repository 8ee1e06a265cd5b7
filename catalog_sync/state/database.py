"""Opening the state database, and bringing its schema up to date."""

from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sqlalchemy import (
    URL,
    ColumnElement,
    Connection,
    Engine,
    Row,
    Select,
    create_engine,
    event,
    func,
    inspect,
    make_url,
    select,
    text,
)
from sqlalchemy.exc import ArgumentError, DBAPIError, NoSuchModuleError
from tenacity import retry, retry_if_exception, stop_after_delay, wait_random

from catalog_sync.errors import ConfigError, StateError

T = TypeVar("T")
REVISION = "0002"
_MOST_PARAMETERS = 500
_LOCK_WAIT = 60
_UPGRADE_LOCK = 0xCA7A106
_START_AFRESH = " Restore it from a backup, or move it away: the next run matches the products afresh."
_MAKE_WRITABLE = ' Make the file and its folder writable, or set "state" to another place.'
_REMEDIES = {
    "SQLITE_NOTADB": _START_AFRESH,
    "SQLITE_CORRUPT": _START_AFRESH,
    "SQLITE_CANTOPEN": _MAKE_WRITABLE,
    "SQLITE_READONLY": _MAKE_WRITABLE,
    "SQLITE_BUSY": " Another program is holding it.",
}


class Database:
    def __init__(self, url: str, folder: Path) -> None:
        """A relative SQLite path is taken from `folder`."""
        try:
            address = _absolute(make_url(url), folder)
            self._engine = _engine(address)
        except (ArgumentError, NoSuchModuleError, ValueError):
            raise ConfigError(
                '"state" should be an address such as "sqlite:///.catalog-sync/state.db" or "postgresql://…".'
            ) from None
        except ImportError as error:
            raise ConfigError(
                f'"state" needs the package {error.name}, which is not installed. '
                "Install catalog-sync[postgres]."
            ) from None
        except OSError as error:
            raise ConfigError(
                f'"state": the folder {error.filename} cannot be created: {error.strerror}. '
                'Set "state" to a place that can be written.'
            ) from None
        self.file = Path(str(address.database)) if address.get_backend_name() == "sqlite" else None
        self._name = self.file or address.set(query={}).render_as_string(hide_password=True)
        try:
            self._upgrade()
        except StateError as error:
            self.close()
            raise ConfigError(str(error)) from None

    @contextmanager
    def transaction(self) -> Iterator[Connection]:
        with self._explained(), self._engine.begin() as connection:
            yield connection

    def rows(self, query: Select[Any], column: ColumnElement[str], values: Collection[str]) -> list[Row[Any]]:
        """Those of the query's rows in which the column has one of these values."""
        if not values:
            return []
        with self.transaction() as connection:
            return [
                row for chunk in chunked(values) for row in connection.execute(query.where(column.in_(chunk)))
            ]

    @contextmanager
    def session(self) -> Iterator[Callable[[Select[Any]], Any]]:
        """Asks the server for single values, over a connection that ends with the block."""
        with self._explained():
            connection = self._engine.connect().execution_options(isolation_level="AUTOCOMMIT")

        def ask(query: Select[Any]) -> Any:
            with self._explained():
                return connection.scalar(query)

        try:
            yield ask
        finally:
            connection.invalidate()
            connection.close()

    def close(self) -> None:
        self._engine.dispose()

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except DBAPIError as error:
            code = _sqlite_code(error.orig)
            remedy = next((remedy for start, remedy in _REMEDIES.items() if code.startswith(start)), "")
            fault = " ".join(str(error.orig).split()).rstrip(".")
            raise StateError(f"The state database {self._name} cannot be used: {fault}.{remedy}") from None

    def _upgrade(self) -> None:
        with self.transaction() as connection:
            if not self.file:
                connection.execute(select(func.pg_advisory_xact_lock(_UPGRADE_LOCK)))
            has_version = inspect(connection).has_table("alembic_version")
            found = (
                connection.scalar(text("SELECT version_num FROM alembic_version")) if has_version else None
            )
            if found == REVISION:
                return
            if found is not None and not (found.isdecimal() and len(found) == len(REVISION)):
                raise StateError(
                    f'The database {self._name} belongs to another program. Set "state" to one of its own.'
                )
            if found is not None and found > REVISION:
                raise StateError(
                    f"The state database {self._name} has schema {found}, and this release knows up to "
                    f"{REVISION}. Upgrade catalog-sync."
                )
            # Alembic is slow to import, and most runs have no need of it.
            from alembic import command, config

            settings = config.Config(attributes={"connection": connection})
            location = str(Path(__file__).with_name("migrations")).replace("%", "%%")
            settings.set_main_option("script_location", location)
            command.upgrade(settings, "head")


def chunked(values: Collection[T]) -> Iterator[list[T]]:
    """Databases limit the parameters of one statement."""
    listed = list(values)
    return (listed[start : start + _MOST_PARAMETERS] for start in range(0, len(listed), _MOST_PARAMETERS))


def _absolute(address: URL, folder: Path) -> URL:
    if "@" in (address.host or ""):
        # The rest of the password has been taken for the host, and would be shown as such.
        raise ConfigError('"state": write an "@" in the password as %40.')
    if address.drivername in ("postgres", "postgresql"):
        return address.set(drivername="postgresql+psycopg")
    if address.get_backend_name() == "postgresql":
        return address
    if address.get_backend_name() != "sqlite":
        raise ValueError("only these two can hold a lease")
    if address.database in (None, "", ":memory:"):
        raise ValueError("the state must outlive a connection")
    path = folder / Path(str(address.database)).expanduser()
    path.parent.mkdir(parents=True, exist_ok=True)
    return address.set(database=str(path))


def _engine(address: URL) -> Engine:
    if address.get_backend_name() != "sqlite":
        return create_engine(address, pool_pre_ping=True)
    engine = create_engine(address, connect_args={"timeout": _LOCK_WAIT})

    @event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        # Python's driver would leave schema changes outside the transaction, and a crash half a schema.
        connection.isolation_level = None
        _switch_to_wal(connection)
        connection.execute("PRAGMA synchronous = NORMAL")
        connection.execute("PRAGMA cache_size = -8000")

    @event.listens_for(engine, "begin")
    def begin(connection: Connection) -> None:
        connection.exec_driver_sql("BEGIN IMMEDIATE")

    return engine


def _sqlite_code(error: BaseException | None) -> str:
    return getattr(error, "sqlite_errorname", "")


@retry(
    retry=retry_if_exception(lambda error: _sqlite_code(error) == "SQLITE_BUSY"),
    stop=stop_after_delay(_LOCK_WAIT),
    wait=wait_random(0.01, 0.1),
    reraise=True,
)
def _switch_to_wal(connection: Any) -> None:
    # When two runs open a new file together, SQLite fails one of them here without waiting for the lock.
    connection.execute("PRAGMA journal_mode = WAL")
