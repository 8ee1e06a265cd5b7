"""Reading catalog-sync.toml and the .env beside it."""

import io
import os
import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from dotenv import dotenv_values
from pydantic import ValidationError

from catalog_sync.config.connection import Connection, Settings
from catalog_sync.config.job import Job
from catalog_sync.errors import ConfigError
from catalog_sync.textfile import read_text
from catalog_sync.validation import did_you_mean, explain

DEFAULT_FILE = Path("catalog-sync.toml")
_VARIABLE = re.compile(r"\$\{([A-Za-z_][A-Za-z0-9_]*)\}")


class _Document(Settings):
    state: str = "sqlite:///.catalog-sync/state.db"
    connections: dict[str, dict[str, Any]] = {}
    jobs: dict[str, dict[str, Any]] = {}


@dataclass(frozen=True)
class Config:
    """A table is checked when it is asked for, so one job runs without another job's secrets."""

    path: Path
    _document: _Document = field(repr=False)
    variables: Mapping[str, str] = field(repr=False)

    @property
    def state_url(self) -> str:
        return str(self._expand(self._document.state, '"state"'))

    def job(self, name: str) -> Job:
        place = f"[jobs.{name}]"
        table = self._table("job", name, self._document.jobs)
        try:
            job = Job.model_validate(self._expand(table, place))
        except ValidationError as error:
            raise ConfigError(f"{self.path.name}, {place}: {explain(error, Job.model_fields)}.") from None
        if job.source == job.target:
            raise ConfigError(f'{self.path.name}, {place}: source and target are both "{job.source}".')
        return job

    def connection(self, name: str) -> Connection:
        place = f"[connections.{name}]"
        table = self._expand(self._table("connection", name, self._document.connections), place)
        if "platform" not in table:
            raise ConfigError(f'{self.path.name}, {place}: "platform" is missing.')
        platform = str(table.pop("platform")).strip().lower()
        return Connection(name, platform, table, self.path)

    def _table(self, kind: str, name: str, tables: Mapping[str, dict[str, Any]]) -> dict[str, Any]:
        if name not in tables:
            known = f"It has: {', '.join(tables)}." if tables else f"Add a [{kind}s.{name}] table."
            raise ConfigError(f'{self.path.name} has no {kind} "{name}"{did_you_mean(name, tables)}. {known}')
        return tables[name]

    def _expand(self, value: Any, place: str) -> Any:
        # Done after parsing, so that a quote or a line break in a secret cannot alter the document.
        if isinstance(value, dict):
            return {key: self._expand(item, place) for key, item in value.items()}
        if isinstance(value, list):
            return [self._expand(item, place) for item in value]
        if isinstance(value, str):
            return _VARIABLE.sub(lambda match: self._variable(match[1], place), value)
        return value

    def _variable(self, name: str, place: str) -> str:
        if name not in self.variables:
            raise ConfigError(
                f"{self.path.name}, {place}: ${{{name}}} is not set. "
                f"Set it in the environment or in {self.path.with_name('.env')}."
            )
        return self.variables[name]


def load_config(path: Path | str | None = None) -> Config:
    file = Path(path or DEFAULT_FILE).absolute()
    if not file.exists():
        raise ConfigError(f"There is no {file}. Write one there, or name yours with --config.")
    try:
        document = _Document.model_validate(tomllib.loads(read_text(file), parse_float=Decimal))
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{file.name} is not valid TOML: {error}.{_hint(error)}") from None
    except ValidationError as error:
        raise ConfigError(f"{file.name}: {explain(error, _Document.model_fields)}.") from None
    return Config(file, document, {**_dotenv(file.with_name(".env")), **os.environ})


def _hint(error: tomllib.TOMLDecodeError) -> str:
    about_escapes = "Unescaped" in str(error) or "hex value" in str(error)
    return " Put a Windows path in 'single quotes'." if about_escapes else ""


def _dotenv(path: Path) -> dict[str, str]:
    if not path.is_file():
        return {}
    # Without interpolation, a secret that happens to hold "${…}" stays as it is.
    values = dotenv_values(stream=io.StringIO(read_text(path), newline=None), interpolate=False)
    return {name: value for name, value in values.items() if value is not None}
