"""What the user says about a file in place of a configuration."""

import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path

from catalog_sync.config.connection import Connection
from catalog_sync.errors import ConfigError

_KEY = r'"(currency|locale|prices_include_tax|encoding|tax_rate|country|public_channel|mixed_tax)"'
_ADVICE = re.compile(
    rf"\b([Ss]et|or|and|the) {_KEY}(?: (?:in|of) (?:the job|the source|(?:its|the \w+) connection))?"
)


@dataclass(frozen=True)
class FileOptions:
    """Named as the keys of a connection."""

    currency: str | None = None
    locale: str | None = None
    prices_include_tax: bool | None = None
    encoding: str | None = None

    @property
    def given(self) -> dict[str, object]:
        return {key: value for key, value in asdict(self).items() if value is not None}


class _CommandLine(Connection):
    def error(self, fault: str) -> ConfigError:
        why = " The file does not say that, and it is not safe to guess." if "is missing" in fault else ""
        return ConfigError(f"{Path(str(self.table['path'])).name}: {as_flags(fault)}{why}")


def connection_to(path: Path, platform: str, table: Mapping[str, object]) -> Connection:
    return _CommandLine(path.name, platform, {**table, "path": path.absolute()}, Path.cwd() / "-")


def as_flags(fault: str) -> str:
    """A sentence about keys, as one about the options of the same names."""
    return re.sub(_KEY, lambda match: _flag(match[1]), fault)


def advising_flags(message: str) -> str:
    """Like `as_flags`, for any message. Only its advice is changed, since a file may have such keys too."""
    return _ADVICE.sub(lambda match: f"{match[1]} {_flag(match[2])}", message)


def _flag(key: str) -> str:
    return "--[no-]prices-include-tax" if key == "prices_include_tax" else f"--{key.replace('_', '-')}"
