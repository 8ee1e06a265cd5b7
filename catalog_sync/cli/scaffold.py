"""Writing a first configuration, with its secrets in a .env that git ignores."""

import json
import os
import re
import subprocess
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from io import StringIO
from itertools import count
from pathlib import Path
from textwrap import wrap

from dotenv import dotenv_values

from catalog_sync.cli.interview import Side
from catalog_sync.errors import InputError

_SOURCE, _TARGET = "old", "new"
_IGNORED = (".env", ".catalog-sync/")
_JOB_KEYS: Mapping[str, tuple[object, str]] = {
    "tax_rate": (19, "In percent, for products whose source has none"),
    "country": ("DE", "Whose prices and tax rates count, where they differ"),
    "public_channel": ("web", "Whose prices are public, if the source has prices by channel only"),
    "mixed_tax": ("fail", "For variants that differ in tax, into commercetools: fail, highest or split"),
    "fields": (("prices", "stock"), "The field groups that the job owns. Default: all"),
    "on_missing": ("archive", "For a product that left the source: archive, delete or keep"),
    "on_conflict": ("source", "Who wins after an edit in the target: source, target or fail"),
    "schedule": ("*/15 * * * *", "For `catalog-sync serve`"),
}


@dataclass(frozen=True)
class Scaffold:
    written: list[Path]
    unset: list[str]
    """The variables that are still to be given a value."""


def write_scaffold(
    config: Path, job: str, source: Side, target: Side, settings: Mapping[str, object]
) -> Scaffold:
    """Only ever adds: a file's lines and a variable's value stay as they are."""
    env, ignore = config.with_name(".env"), config.with_name(".gitignore")
    variables = _Variables(env)
    lines = [
        "# Paths start from this file's folder. ${NAME} comes from the environment, or from the .env here.",
        "# After an edit, `catalog-sync check` tests it all and writes to no shop.",
        *_connection(_SOURCE, source, config.parent, variables),
        *_connection(_TARGET, target, config.parent, variables),
        *_job(job, settings),
    ]
    if variables.added and _is_tracked(env):
        raise InputError(f"git tracks {env}, so no secret may go there. Run `git rm --cached .env` first.")
    ignored = _read(ignore).splitlines()
    additions = {
        ignore: [name for name in _IGNORED if name not in ignored],
        env: [f"{name}={_quoted(value)}" for name, value in variables.added.items()],
        config: lines,
    }
    for file, added in additions.items():
        if added:
            _append(file, added, is_private=file == env)
    return Scaffold([file for file, added in reversed(additions.items()) if added], variables.unset)


class _Variables:
    def __init__(self, env: Path) -> None:
        self._known = {**dotenv_values(stream=StringIO(_read(env)), interpolate=False), **os.environ}
        self.added: dict[str, str] = {}
        self.unset: list[str] = []

    def name_for(self, stem: str, secret: str | None) -> str:
        """A name that already means something else is passed over. A secret may also name its variable."""
        if named := re.fullmatch(r"\$\{(\w+)\}", secret or ""):
            stem, secret = named[1], None
        names = (stem if number == 1 else f"{stem}_{number}" for number in count(1))
        name = next(name for name in names if secret is None or self._known.get(name, secret) == secret)
        if name not in self._known:
            self.added[name] = secret or ""
        if not (secret or self._known.get(name)):
            self.unset.append(name)
        return name


def _connection(name: str, side: Side, folder: Path, variables: _Variables) -> Iterator[str]:
    yield from ("", f"[connections.{name}]")
    if side.form.advice:
        yield f"# {side.form.advice}"
    yield _entry("platform", side.platform)
    unused = []
    for key, question in side.form.keys.items():
        if key in side.secrets:
            variable = variables.name_for(f"{name}_{side.platform}_{key}".upper(), side.secrets[key])
            yield _entry(key, f"${{{variable}}}")
        elif key in side.values:
            value = side.values[key]
            shown = _relative(value, folder) if isinstance(value, Path) else value
            yield _entry(key, shown, question.text if question.is_required and key != "path" else "")
        else:
            unused.append(key)
    if unused:
        yield from (f"# {line}" for line in wrap(f"It also takes: {', '.join(unused)}.", 100))


def _job(name: str, settings: Mapping[str, object]) -> Iterator[str]:
    yield from ("", f"[jobs.{name if re.fullmatch('[A-Za-z0-9_-]+', name) else _toml(name)}]")
    yield from (_entry("source", _SOURCE), _entry("target", _TARGET))
    for key, (example, meaning) in _JOB_KEYS.items():
        yield _entry(key, settings[key], meaning) if key in settings else _entry(f"# {key}", example, meaning)


def _entry(key: str, value: object, comment: str = "") -> str:
    text = f"{key} = {_toml(value)}"
    return f"{text:36}  # {comment}" if comment else text


def _toml(value: object) -> str:
    """For texts, numbers, booleans and lists of them, JSON is TOML."""
    return f"{value:f}" if isinstance(value, Decimal) else json.dumps(value, ensure_ascii=False)


def _relative(path: Path, folder: Path) -> str:
    whole, base = path.expanduser().absolute(), folder.absolute()
    return (whole.relative_to(base) if whole.is_relative_to(base) else whole).as_posix()


def _quoted(value: str) -> str:
    if re.fullmatch(r"[\w+/=.:@-]*", value):
        return value
    return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"


def _is_tracked(file: Path) -> bool:
    with suppress(OSError):
        command = ["git", "ls-files", "--", file.name]
        return bool(subprocess.run(command, cwd=file.parent, capture_output=True, check=False).stdout)
    return False


def _read(file: Path) -> str:
    try:
        return file.read_text("utf-8") if file.exists() else ""
    except (OSError, UnicodeError):
        raise InputError(f"{file} cannot be read as UTF-8 text, so nothing can be added to it.") from None


def _append(file: Path, lines: list[str], *, is_private: bool) -> None:
    before, mode = _read(file), 0o600 if is_private else 0o666
    start = "\n" if before and not before.endswith("\n") else ""
    try:
        file.touch(mode)
        if is_private:
            file.chmod(mode)
        with file.open("a", encoding="utf-8") as stream:
            stream.write(start + "".join(f"{line}\n" for line in lines))
    except OSError as error:
        raise InputError(f"{file} cannot be written: {error.strerror}.") from None
