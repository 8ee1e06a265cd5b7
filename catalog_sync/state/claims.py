"""Which source products have which SKUs and keys. A run that reads only a part needs to know of the rest."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import get_args

from sqlalchemy import Connection, delete, insert, literal, select

from catalog_sync.canonical.memory import Need
from catalog_sync.state.database import Database
from catalog_sync.state.runs import Run
from catalog_sync.state.tables import asked, claims

Claim = tuple[str, str, str]
"""What is claimed, and the origin and source id of the product that claims it."""
_NEEDS = "needs "
_COLUMNS = ("keeper", "claim", "origin_id", "source_id")


class ClaimBook:
    def __init__(self, database: Database, run: Run) -> None:
        self._database, self._run = database, run
        self._of_run, self._of_job = claims.c.keeper == run.id, claims.c.keeper == f"job {run.job}"
        self._is_asked = claims.c.origin_id.in_(select(asked.c.origin_id).where(asked.c.run_id == run.id))

    def add(self, made: Iterable[Claim]) -> None:
        if not (rows := [(self._run.id, *claim) for claim in made]):
            return
        with self._database.transaction() as connection:
            if self._database.file:
                # SQLAlchemy takes longer to prepare a row than SQLite to store it, and each SKU has one.
                connection.exec_driver_sql(
                    f"INSERT INTO claims ({', '.join(_COLUMNS)}) VALUES (?, ?, ?, ?)", rows
                )
            else:
                connection.execute(insert(claims), [dict(zip(_COLUMNS, row, strict=True)) for row in rows])

    def add_needs(self, ids: tuple[str, str], needs: Mapping[str, Need]) -> None:
        """Note what the product with these ids needs from other products of the target, by their ids."""
        self.add((f"{_NEEDS}{need} {target_id}", *ids) for target_id, need in needs.items())

    def needs(self) -> list[tuple[str, str, Need]]:
        """Return each need as the source id of who has it, the target id of the holder, and its kind."""
        # Unlike LIKE, a range uses the index. No other kind of claim starts with an "n".
        query = select(claims).where(self._of_run, claims.c.claim > "n", claims.c.claim < "o")
        with self._database.transaction() as connection:
            rows = [(row.source_id, *row.claim.split(" ", 2)) for row in connection.execute(query)]
        return [(source_id, target_id, need) for source_id, _, need, target_id in rows]

    def needed(self) -> dict[str, Need]:
        """Return what is needed from each product of the target. Of several kinds, the last counts."""
        ranked = sorted(self.needs(), key=lambda each: get_args(Need).index(each[2]))
        return {id_: need for _, id_, need in ranked}

    def holders(self, wanted: Collection[str]) -> dict[str, list[str]]:
        """The source ids of the products that make each of these claims."""
        # To a rollback, what the source has is of no account.
        is_alone = self._run.extent.is_whole or self._run.options.undoes
        scopes = [self._of_run] if is_alone else [self._of_run, self._of_job & ~self._is_asked]
        found = defaultdict(list)
        for scope in scopes:
            for row in self._database.rows(select(claims).where(scope), claims.c.claim, wanted):
                found[row.claim].append(row.source_id)
        return dict(found)

    def last_holders(self, wanted: Collection[str]) -> dict[str, set[str]]:
        """The origins that made these claims when the job last read them."""
        found = defaultdict(set)
        for row in self._database.rows(select(claims).where(self._of_job), claims.c.claim, wanted):
            found[row.claim].add(row.origin_id)
        return dict(found)

    def of(self, origin_ids: Collection[str]) -> Iterator[Claim]:
        for row in self._database.rows(select(claims).where(self._of_run), claims.c.origin_id, origin_ids):
            yield row.claim, row.origin_id, row.source_id

    def keep(self, connection: Connection) -> None:
        """Make the run's claims the job's."""
        outdated = delete(claims).where(self._of_job)
        connection.execute(outdated if self._run.extent.is_whole else outdated.where(self._is_asked))
        made = select(literal(f"job {self._run.job}"), *(claims.c[name] for name in _COLUMNS[1:]))
        connection.execute(insert(claims).from_select(_COLUMNS, made.where(self._of_run)))
