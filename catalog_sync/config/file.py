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

from dotenv.parser import parse_stream
from pydantic import ValidationError

from catalog_sync.config.connection import Connection, Settings
from catalog_sync.config.job import Job
from catalog_sync.errors import ConfigError, InputError
from catalog_sync.textfile import read_text
from catalog_sync.validation import did_you_mean, explain

DEFAULT_FILE = Path("catalog-sync.toml")
_VARIABLE = re.compile(r"\$\{([^}]*)\}")
_NAME = re.compile("[A-Za-z_][A-Za-z0-9_]*")
_HINTS = {
    r'= *"[^"]*\\': "Put a Windows path in 'single quotes'.",
    r"= *\$\{": 'Put a variable in quotes: "${NAME}".',
    r"=\s*[\u201c-\u201e\u2018\u2019]": "Use straight quotes, not typographic ones.",
    r"[\u00a0\u3000]": "Replace the no-break or wide space in that line with a plain one.",
    r"\r(?!$)": "Save the file with LF or CRLF line ends.",
}
"""By what the line at fault looks like. The line itself is never shown, as it may hold a secret."""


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
    _bad_env_lines: tuple[int, ...] = ()

    @property
    def state_url(self) -> str:
        return str(self._expand(self._document.state, '"state"'))

    @property
    def job_names(self) -> list[str]:
        return list(self._document.jobs)

    @property
    def scheduled_jobs(self) -> list[str]:
        return [name for name, table in self._document.jobs.items() if "schedule" in table]

    @property
    def connection_names(self) -> list[str]:
        return list(self._document.connections)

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
        written = self._table("connection", name, self._document.connections)
        table = self._expand(written, place)
        if key := next((key for key in table if written[key] and table[key] == ""), None):
            raise ConfigError(f'{self.path.name}, {place}: "{key}" is empty. {self._advice(written[key])}')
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
        if not _NAME.fullmatch(name):
            raise ConfigError(
                f"{self.path.name}, {place}: a variable is written ${{NAME}}, with only letters, digits "
                "and underscores between the braces."
            )
        if name not in self.variables:
            bad = f" Line {self._bad_env_lines[0]} there is not NAME=value." if self._bad_env_lines else ""
            raise ConfigError(f"{self.path.name}, {place}: ${{{name}}} is not set. {self._advice('it')}{bad}")
        return self.variables[name]

    def _advice(self, variable: str) -> str:
        return f"Set {variable} in the environment or in {self.path.with_name('.env')}."


def load_config(path: Path | str | None = None) -> Config:
    file = Path(path or DEFAULT_FILE).absolute()
    if not file.exists():
        raise ConfigError(
            f"There is no {file}. Write one with `catalog-sync init`, or name yours with --config."
        )
    text = _read(file)
    try:
        document = _Document.model_validate(tomllib.loads(text, parse_float=Decimal))
    except tomllib.TOMLDecodeError as error:
        raise ConfigError(f"{file.name} is not valid TOML: {error}.{_hint(error, text)}") from None
    except ValidationError as error:
        raise ConfigError(f"{file.name}: {explain(error, _Document.model_fields)}.") from None
    variables, bad_lines = _dotenv(file.with_name(".env"))
    return Config(file, document, {**variables, **os.environ}, bad_lines)


def _read(path: Path) -> str:
    try:
        return read_text(path, declarable=False)
    except InputError as error:
        raise ConfigError(str(error)) from None


def _hint(error: tomllib.TOMLDecodeError, text: str) -> str:
    place = re.search(r"at line (\d+)", str(error))
    line = text.split("\n")[int(place[1]) - 1 if place else -1]
    return next((f" {hint}" for pattern, hint in _HINTS.items() if re.search(pattern, line)), "")


def _dotenv(path: Path) -> tuple[dict[str, str], tuple[int, ...]]:
    """The values, and the lines that cannot be read. Other tools share the file, so those are no error."""
    if not path.is_file():
        return {}, ()
    # The bare parser does not interpolate, so a secret that happens to hold "${…}" stays as it is.
    entries = list(parse_stream(io.StringIO(_read(path), newline=None)))
    values = {entry.key: entry.value for entry in entries if entry.key and entry.value is not None}
    # An entry starts at the blank lines before it.
    bad = [entry.original for entry in entries if entry.error]
    return values, tuple(line + text.removesuffix(text.lstrip()).count("\n") for text, line in bad)
