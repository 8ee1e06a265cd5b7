"""Finding out what a configuration should say: from the command line, or else by asking."""

import json
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import TypeVar, overload

import typer
from pydantic import SecretStr, ValidationError

from catalog_sync.adapters.questions import FILE_FORMS, SHOP_FORMS, Form, Question
from catalog_sync.adapters.registry import recognise
from catalog_sync.cli.output import print_lines
from catalog_sync.config.job import Job
from catalog_sync.errors import InputError
from catalog_sync.report.text import line
from catalog_sync.validation import did_you_mean, explain

T = TypeVar("T")
_SHOPS = ", ".join(SHOP_FORMS)
_JOB_QUESTIONS = {
    "tax_rate": "The tax rate in percent, for products that have none",
    "country": "The country whose prices and taxes count where they differ, such as DE",
}
_LATER = SecretStr("later")


@dataclass
class Side:
    """The source's or the target's connection."""

    platform: str
    form: Form
    values: dict[str, object] = field(default_factory=dict)
    secrets: dict[str, str | None] = field(default_factory=dict)
    """`None` for one that is to be filled in later."""

    @property
    def fault(self) -> str | None:
        return self.form.fault({**self.values, **dict.fromkeys(self.secrets, _LATER)})


def has_terminal() -> bool:
    return sys.stdin.isatty()


def interview_side(role: str, named: str | None, given: Mapping[str, object], *, may_ask: bool) -> Side:
    """`named` is what --source or --target says, and `given` has the keys that other flags set."""
    locate = partial(_located, role, given)
    if named is not None:
        side, given = locate(named)
    elif may_ask:
        asking = f"The {role} ({_SHOPS}{', or the path of an export' * (role == 'source')})"
        side, given = _ask(asking, locate)
    else:
        raise InputError(f"The {role} is not named. Add --{role}, with one of {_SHOPS}, or a file.")
    for key, answer in given.items():
        _take(side, role, key, answer)
    unanswered = [each for each in side.form.questions if each.key not in {*side.values, *side.secrets}]
    if may_ask:
        _ask_all(side, role, unanswered)
    elif missing := [each for each in unanswered if each.is_required and not each.is_secret]:
        flags = {f"--set {role}.{each.key}=…": each.text for each in missing}
        lines = (f"  {flag:{max(map(len, flags))}}  {text}" for flag, text in flags.items())
        raise InputError("\n".join([f"The {role} needs more. Add:", *lines]))
    for question in unanswered:
        if question.is_secret and question.key not in side.secrets and (question.is_required or side.fault):
            side.secrets[question.key] = None
    if side.fault:
        raise InputError(f"The {role}: {side.fault}.")
    return side


def interview_job(given: Mapping[str, str | None], *, may_ask: bool) -> dict[str, Decimal | str]:
    answers = {}
    for key, question in _JOB_QUESTIONS.items():
        if (text := given[key]) is not None:
            answers[key] = _job_value(key, text)
        elif may_ask:
            answers[key] = _ask(f"{question} (Enter to skip)", partial(_job_value, key), may_skip=True)
    return {key: value for key, value in answers.items() if value is not None}


def _located(role: str, given: Mapping[str, object], named: str) -> tuple[Side, Mapping[str, object]]:
    """By a platform's name, a path, or the JSON that a sandbox prints."""
    table = {**_as_table(named.strip()), **given}
    platform = str(table.pop("platform", "")).strip().lower()
    if "path" not in table:
        forms = SHOP_FORMS
    else:
        forms, path = FILE_FORMS, Path(str(table["path"])).expanduser()
        if not path.exists() and (role == "source" or not platform):
            hint = did_you_mean(str(path), [*SHOP_FORMS, *(each.name for each in Path.cwd().iterdir())])
            new = f" A new file needs --set {role}.platform=…." * (role == "target" and not hint)
            raise InputError(f'"{path}" is neither a file nor one of {_SHOPS}{hint}.{new}')
        if not platform:
            found = recognise(path, str(table["encoding"]) if "encoding" in table else None)
            print_lines([line(f"{path.name} is {found.platform}, {found.format}.", "dim")], to_stderr=True)
            platform = found.platform
    if platform not in forms:
        hint = did_you_mean(platform, forms)
        raise InputError(f'There is no platform "{platform}"{hint}. They are: {", ".join(forms)}.')
    return Side(platform, forms[platform]), table


def _as_table(named: str) -> dict[str, object]:
    if named.startswith("{"):
        try:
            return dict(json.loads(named))
        except ValueError as error:
            raise InputError(f"A connection that starts with a brace should be JSON: {error}.") from None
    # A terminal puts quotes round a file that is dropped on it.
    return {"platform": named} if named.lower() in SHOP_FORMS else {"path": named.strip("'\"")}


def _take(side: Side, role: str, key: str, answer: object) -> None:
    keys = side.form.keys
    if key not in keys:
        hint = did_you_mean(key, keys)
        raise InputError(f'The {role} has no key "{key}"{hint}. Its keys are: {", ".join(keys)}.')
    try:
        value = side.form.read(key, answer)
    except ValidationError as error:
        raise InputError(f'The {role}\'s "{key}" {explain(error)}.') from None
    if isinstance(value, SecretStr):
        side.secrets[key] = value.get_secret_value()
    else:
        side.values[key] = value


def _ask_all(side: Side, role: str, questions: list[Question]) -> None:
    if questions and side.form.advice:
        print_lines([line(side.form.advice, "dim")], to_stderr=True)
    for question in questions:
        take = partial(_take, side, role, question.key)
        if question.is_yes_or_no:
            _ask(f"  {question.text} (yes or no)", partial(_yes_or_no, take))
        elif not question.is_secret:
            _ask(f"  {question.text}", take)
        elif question.is_required or side.fault:
            _ask(f"  {question.text} (hidden; Enter to skip)", take, may_skip=True, is_hidden=True)


def _yes_or_no(take: Callable[[str], None], answer: str) -> None:
    try:
        take(answer.strip())
    except InputError:
        raise InputError("Answer yes or no.") from None


def _job_value(key: str, text: str) -> Decimal | str | None:
    typed = text.strip().removesuffix("%").strip().replace(",", ".")
    try:
        value: Decimal | str | None = getattr(
            Job.model_validate({"source": "", "target": "", key: typed}), key
        )
    except ValidationError as error:
        raise InputError(f"{explain(error)}.") from None
    return value


@overload
def _ask(question: str, read: Callable[[str], T]) -> T: ...
@overload
def _ask(question: str, read: Callable[[str], T], *, may_skip: bool, is_hidden: bool = False) -> T | None: ...
def _ask(
    question: str, read: Callable[[str], T], *, may_skip: bool = False, is_hidden: bool = False
) -> T | None:
    """Until the answer will do."""
    while True:
        answer = typer.prompt(
            question, default="" if may_skip else None, show_default=False, hide_input=is_hidden, err=True
        )
        try:
            return None if may_skip and not answer.strip() else read(answer)
        except InputError as error:
            print_lines([line(f"  {error}", "red")], to_stderr=True)
