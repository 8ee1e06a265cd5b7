import io
import logging
import re
import sys

import pytest

from catalog_sync.cli.options import LogFormat
from catalog_sync.cli.progress import log, progress


class Terminal(io.StringIO):
    def isatty(self):
        return True


def tell(second, stage, done, total):
    fields = {"stage": stage, "done": done, "total": total}
    log.handle(logging.makeLogRecord({"levelno": logging.INFO, "created": second, **fields}))


def test_plain_progress_has_a_line_for_each_stage_and_few_within_it(capsys):
    with progress(logs=LogFormat.TEXT):
        tell(0, "extract", 0, None)
        tell(4, "extract", 1000, None)
        for second, done in [(5, 0), (6, 10), (15, 100), (16, 110)]:
            tell(second, "load", done, 50_000)

    assert capsys.readouterr().err.splitlines() == [
        "Reading",
        "Reading 1,000 · 250 products/s",
        "Writing 0 of 50,000",
        "Writing 100 of 50,000 · 10 products/s · 1:23:10 left",
    ]


@pytest.mark.parametrize("columns", [70, 80])
def test_the_bar_keeps_its_figures_on_one_line(monkeypatch, columns):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    for name, value in {"COLUMNS": str(columns), "TERM": "xterm", "NO_COLOR": ""}.items():
        monkeypatch.setenv(name, value)

    with progress():
        tell(0, "verify", 0, 100_000)
        tell(10, "verify", 12_300, 100_000)

    drawn = re.split("[\r\n]+", re.sub(r"\x1b\[[0-9;?]*[A-Za-z]", "", terminal.getvalue()).strip())[-1]
    assert re.fullmatch(r". Reading back [━╸╺ ]+ 12,300 of 100,000 · 1,230 products/s · \d:\d\d left", drawn)
    assert len(drawn) <= columns
