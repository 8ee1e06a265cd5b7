import json
import re
import tempfile
import threading
from pathlib import Path
from xml.etree import ElementTree

from tests.cli.picture import PICTURE, PROMPT, without_folder


def words(text):
    """Counts of requests and losses may change without dating the picture."""
    return re.sub(r"\d+", "N", text).split()


def test_the_demo_moves_settles_sends_one_price_verifies_and_leaves_only_its_report(
    run, tmp_path, monkeypatch
):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    threads = set(threading.enumerate())

    result = run("demo", "--json")

    told = json.loads(result.stdout)
    first, again, changed, verified = (step["runs"] for step in told["steps"])
    assert (result.exit_code, told["status"], told["products"]["created"]) == (0, "succeeded", 6)
    assert [each["products"]["created"] for each in first] == [6, 6, 6]
    assert [each["requests"]["write"] for each in again] == [0, 0, 0]
    assert [(each["products"]["updated"], each["requests"]["write"]) for each in changed] == [(1, 1)] * 3
    assert [each["differences"] for each in verified] == [0, 0, 0]
    assert told["steps"][2]["products"] == changed[0]["products"]

    report = Path(told["html"])
    assert result.stderr.splitlines()[-1] == f"Open the report: {report.as_uri()}"
    assert "29.90" in report.read_text("utf-8")
    assert set(tmp_path.rglob("*")) == {report.parent, report}
    assert set(threading.enumerate()) <= threads

    drawn = " ".join("".join(row.itertext()) for row in ElementTree.parse(PICTURE).iterfind("{*}text"))
    assert words(drawn) == words(f"{PROMPT} {without_folder(result.stderr)}"), "python -m tests.cli.picture"
