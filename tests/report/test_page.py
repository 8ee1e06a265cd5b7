"""The HTML report, as a browser shows it."""

import csv
from contextlib import closing
from datetime import timedelta

import pytest

import catalog_sync
from catalog_sync.canonical import LossKind
from catalog_sync.cli.history import write_report
from catalog_sync.pipeline.summary import summarize
from catalog_sync.report.html import write_page
from catalog_sync.spreadsheet import write_csv
from catalog_sync.state.database import Database
from catalog_sync.state.retention import prune
from catalog_sync.state.runs import Options, Runs
from tests.builders import EN, own, simple
from tests.report.stored import item, loss, page_of, repriced

NAMES = "#list h3 bdi"
MIXED = (
    repriced("mug", "10.00", "8.00", losses=[loss("gift")]),
    repriced("jug", "10.00", "10.50"),
    repriced("sample", "0.00", "1.00"),
    item("cup", losses=[loss("CUP-1", "sku", LossKind.GENERATED, "it is blank", "Give it one.")]),
    item("bowl", "failed", notes=["It has no name."]),
    item("plate", "unchanged"),
    item("tray", "archived"),
)


def rows(file):
    with file.open(encoding="utf-8-sig", newline="") as text:
        return list(csv.reader(text))


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    return page_of(tmp_path_factory.mktemp("mixed"), MIXED)


def test_a_plan_shows_its_old_and_new_values_and_says_that_nothing_was_written(project, browser):
    project.sync(simple("MUG", "10.00"))
    project.put(simple("MUG", "8.00", name={EN: "Mug: large"}))
    plan = catalog_sync.plan("move", config=project.config)

    write_report(project.folder / "plan.html", project.config, plan.run)
    browser.open(project.folder / "plan.html")

    assert browser.texts("h1") == ["1 product would change"]
    assert "Nothing was written." in browser.texts("header")[0]
    assert list(zip(browser.texts("del"), browser.texts("ins"), strict=True)) == [
        ("Mug", "Mug: large"),
        ("10.00", "8.00"),
    ]
    assert browser.texts("tbody tr") == [f"{own('MUG')} EUR 10.00 8.00 -20.0 %"]


def test_the_overview_has_the_outcome_failures_chart_and_remedies(mixed, browser):
    browser.open(mixed)

    assert browser.texts("h1") == ["5 products changed, 1 failed"]
    assert browser.texts(".tile") == [
        "1 created",
        "3 updated",
        "1 unchanged",
        "1 archived",
        "1 failed",
        "2 losses",
    ]
    assert browser.texts(".failure") == ["It has no name. bowl"]
    assert browser.texts(".chart :enabled") == [
        "Up over 50 % 1",
        "Up 0 to 5 % 1",
        "Down 10 to 20 % 1",
    ]
    assert browser.texts(".remedy") == ["What to do: Do without.", "What to do: Give it one."]
    assert browser.texts(NAMES) == ["bowl", "tray", "mug", "jug", "sample", "cup"]


@pytest.mark.parametrize(
    ("control", "names"),
    [
        (".tile.updated", ["mug", "jug", "sample"]),
        (".tile.lost", ["mug", "cup"]),
        ("#failures .link", ["bowl"]),
        (".chart .cut:enabled", ["mug"]),
        ("#losses article:last-child .link", ["cup"]),
    ],
)
def test_a_figure_lists_its_products(mixed, browser, control, names):
    browser.open(mixed)
    browser.click(control)
    assert browser.texts(NAMES) == names


def test_a_products_losses_and_further_changes_unfold(tmp_path, browser):
    notes = [f"field {n}:  a → b" for n in range(10)]
    browser.open(page_of(tmp_path, [item("mug", "updated", notes=notes, losses=[loss("gift")])]))
    assert browser.texts("#list .link") == ["Show 2 more changes", "Show 1 loss"]

    browser.click("#list .link")
    browser.click("#list .link")

    assert browser.texts("#list .line")[-2:] == ["field 9 a → b", "tags, unsupported gift it has no place"]


def test_search_takes_every_word_in_any_case_within_the_filter(mixed, browser):
    browser.open(mixed)
    browser.type("#search", "10.00 GIFT")
    assert browser.texts(NAMES) == ["mug"]

    browser.click(".tile.created")
    browser.type("#search", "mug")
    assert browser.texts("#shown") == ["No product matches."]


def test_only_a_page_of_products_is_in_the_document_and_the_csv_has_them_all(tmp_path, browser):
    browser.open(page_of(tmp_path, (repriced(f"mug-{n}", "2.00", "3.00") for n in range(1020))))

    browser.click("#next")

    assert browser.texts(NAMES) == [f"mug-{n}" for n in range(50, 100)]
    assert browser.texts("#shown") == ["51 to 100 of 1,020"]
    listed = rows(browser.download("#download"))
    assert len(listed) == 1 + 1020
    assert listed[-1][:6] == ["mug-1019", "updated", "change", "MUG-1019: price (EUR)", "2.00", "3.00"]


def test_the_csv_guards_against_formulas_as_every_other_does(tmp_path, browser):
    names = ["=1+1", " +1", "-1", "@A1", "a;=1", 'a\t"=1', "a\n\n=1", "\uff1d1", 'say "hi", Zoë', "a-b"]
    write_csv(tmp_path / "expected.csv", ["product"], ([name] for name in names))

    browser.open(page_of(tmp_path, map(item, names)))

    assert [row[:1] for row in rows(browser.download("#download"))] == rows(tmp_path / "expected.csv")


def test_catalog_text_is_shown_as_text_and_nothing_is_loaded(tmp_path, browser):
    text = '</script><!--<script></title><img src="x.png"><b id="made">{{ 7 * 7 }}&amp;'
    lost = loss(text, text, reason=text, remedy=text)
    page = page_of(
        tmp_path,
        [repriced(text, "1", "2", losses=[lost]), item(text, "failed", notes=[text])],
        job=text,
        status="failed",
        error=text,
    )

    browser.open(page)

    browser.click("#list .link")
    assert browser.texts(f"{NAMES}, #list .line bdi") == [text, text, text]
    assert browser.texts(".failure h3, .notice.bad") == [text, text]
    assert browser.texts("img, #made") == []
    assert (browser.requests, browser.complaints) == ([page.as_uri()], [])


def test_the_pages_policy_blocks_any_other_script(mixed, browser):
    browser.open(mixed)
    browser.evaluate(
        "document.body.append(Object.assign(document.createElement('script'), {text: 'ran = 1'}))"
    )
    assert browser.evaluate("typeof ran") == "undefined"


def test_it_fits_a_phone(tmp_path, browser):
    browser.open(
        page_of(tmp_path, [*MIXED, repriced("x" * 200, "1", "2", losses=[loss("y" * 500)])]), width=360
    )
    assert browser.evaluate("document.documentElement.scrollWidth") <= 360


def test_a_run_that_was_cut_short_lists_only_what_it_wrote(tmp_path, browser):
    items = [item("mug"), item("jug", progress="planned")]
    browser.open(page_of(tmp_path, items, status="interrupted", error="It was interrupted."))
    assert browser.texts(f"h1, {NAMES}") == ["Cut short after 1 product", "mug"]


def test_a_run_that_a_guard_stopped_shows_its_plan(tmp_path, browser):
    items = [item("mug", "archived", progress="planned")]
    browser.open(page_of(tmp_path, items, status="stopped", error="The source is empty."))
    assert browser.texts("h1, #list h3") == ["Stopped before anything was written", "to archive mug"]


def test_a_verification_lists_differences_and_no_changes(tmp_path, browser):
    browser.open(page_of(tmp_path, [item("mug", notes=["the target does not have it"])], mode="verify"))
    assert browser.texts("h1, #list li") == [
        "1 difference found",
        "different mug the target does not have it",
    ]


def test_a_pruned_run_gets_a_page_from_its_summary(tmp_path, browser):
    page = page_of(tmp_path, MIXED)
    with closing(Database("sqlite:///state.db", tmp_path)) as database:
        runs = Runs(database)
        old = runs.get(None)
        for _ in range(5):
            runs.start("move", "", "plan", Options())
        prune(database, "move", timedelta(0))
        write_page(page, database, summarize(database, old.id))

    browser.open(page)

    assert "Only a summary" in browser.texts(".notice")[0]
    assert browser.texts("h1") == ["5 products changed, 1 failed"]
    assert browser.texts(NAMES) == ["bowl", "tray", "mug", "jug", "sample", "cup"]
    assert browser.complaints == []


@pytest.mark.slow
def test_it_stays_small_and_searchable_at_100_000_products(tmp_path, browser):
    items = (repriced(f"mug-{n}", "10.00", f"{5 + n % 11}.50", losses=[loss("gift")]) for n in range(100_000))

    browser.open(page_of(tmp_path, items))

    assert browser.evaluate("document.querySelectorAll('*').length") < 2000
    assert len(rows(browser.download("#download"))) == 1 + 200_000
    browser.type("#search", "mug-99999")
    assert browser.texts(NAMES) == ["mug-99999"]
