"""A `[connections.x]` table. Which keys it may have is up to its platform's adapter."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from catalog_sync.errors import ConfigError
from catalog_sync.validation import explain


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

    def settings(self, model: type[S]) -> S:
        try:
            return model.model_validate(self.table)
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
