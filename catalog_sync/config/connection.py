"""A `[connections.x]` table. Which keys it may have is up to its platform's adapter."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from catalog_sync.errors import ConfigError
from catalog_sync.validation import explain

DEFAULT_CONCURRENCY = 4
_CREDENTIAL = re.compile("secret|token|password|api_key|client_id")
_PACING = frozenset({"timeout", "attempts", "concurrency"})
"""Any live connection may have these, whether or not its adapter heeds them."""


class Settings(BaseModel):
    """The base of an adapter's own settings."""

    model_config = ConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)


S = TypeVar("S", bound=Settings)


@dataclass(frozen=True)
class Connection:
    name: str
    platform: str
    table: Mapping[str, object] = field(repr=False)
    config_file: Path

    @property
    def is_file(self) -> bool:
        return "path" in self.table

    @property
    def address(self) -> str:
        """Tells one shop or file from another, whatever its connections are called."""
        if self.is_file:
            return str((self.config_file.parent / Path(str(self.table["path"])).expanduser()).resolve())
        url = str(self.table.get("url", f"{self.platform}:{self.name}")).strip().rstrip("/").lower()
        return f"{url}/{self.table['project_key']}" if "project_key" in self.table else url

    @property
    def setup(self) -> str:
        """All of it that can bear on what is read or written. It holds no secret."""
        kept = sorted(key for key in self.table.keys() - _PACING if not _CREDENTIAL.search(key))
        return f"{self.name} {self.platform} {[(key, self.table[key]) for key in kept]}"

    @property
    def concurrency(self) -> int:
        return int(str(self.table.get("concurrency", DEFAULT_CONCURRENCY)))

    def shared_by(self, workers: int) -> "Connection":
        """With one worker's share of the requests that may be in flight."""
        if self.is_file or workers == 1:
            return self
        return replace(self, table={**self.table, "concurrency": max(1, self.concurrency // workers)})

    def settings(self, model: type[S]) -> S:
        unheeded = () if self.is_file else _PACING - model.model_fields.keys()
        try:
            return model.model_validate({key: self.table[key] for key in self.table if key not in unheeded})
        except ValidationError as error:
            raise self.error(explain(error, model.model_fields) + ".") from None

    def resolve(self, path: Path) -> Path:
        """Paths are relative to the configuration file, so that a scheduler's working folder is no matter."""
        resolved = self.config_file.parent / path.expanduser()
        if not resolved.exists():
            raise self.error(f'"path" names {resolved}, which does not exist.')
        return resolved

    def error(self, fault: str) -> ConfigError:
        return ConfigError(f"{self.config_file.name}, [connections.{self.name}]: {fault}")
