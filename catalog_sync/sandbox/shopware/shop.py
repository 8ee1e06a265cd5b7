"""One shop's state, and the context that a request sees it in."""

import re
import secrets
import time
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TypeGuard

from catalog_sync.sandbox.shopware.entities import schema_of
from catalog_sync.sandbox.shopware.release import Release
from catalog_sync.sandbox.shopware.store import Store

# These ids are the same in every Shopware installation.
SYSTEM_LANGUAGE = "2fbb5fe2e29a4d70aa5854ce7ce3e20b"
DEFAULT_CURRENCY = "b7d2554b0ce847cd82f3ac9bd1c0dfca"
LIVE_VERSION = "0fa91ce3e96a4bc2be4bd9ce752c3425"
STOREFRONT_TYPE = "8a243080f92e4c719546314b577cf82b"
HEADLESS_TYPE = "f183ee5650cf4bdb8a774337575067a6"

_ID = re.compile(r"[0-9a-f]{32}")


def is_id(value: object) -> TypeGuard[str]:
    return isinstance(value, str) and _ID.fullmatch(value) is not None


def new_id() -> str:
    """Starts with the time, as Shopware's own ids do."""
    return f"{time.time_ns() // 250:014x}{secrets.token_hex(9)}"


def timestamp(moment: datetime | None = None) -> str:
    return (moment or datetime.now(UTC)).isoformat(timespec="milliseconds")


@dataclass(frozen=True)
class Context:
    # The requested language first, then those it falls back on.
    languages: tuple[str, ...] = (SYSTEM_LANGUAGE,)
    inheritance: bool = False
    # None is an administrator.
    privileges: frozenset[str] | None = None


class Shop:
    def __init__(self, release: Release, url: str) -> None:
        self.release = release
        self.url = url
        self.schema = schema_of(release.line)
        self.store = Store(self.schema)
        # What Shopware leaves to its message queue.
        self.queue: list[Callable[[], None]] = []

    def fallbacks(self, language_id: str) -> tuple[str, ...]:
        parent = self.store["language"].rows[language_id].get("parentId")
        return tuple(dict.fromkeys((language_id, parent or language_id, SYSTEM_LANGUAGE)))

    def run_queue(self) -> None:
        with self.store.transaction():
            while self.queue:
                self.queue.pop(0)()
