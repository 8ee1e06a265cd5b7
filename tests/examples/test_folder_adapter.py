import os
import subprocess
import sys
import tomllib

import pytest

import catalog_sync
from tests.builders import EN, own, simple
from tests.examples.packages import install
from tests.project import Project, counts, losses

SHOP = {"platform": "folder", "path": "shop", "locales": [EN], "currencies": ["EUR"]}


@pytest.fixture
def package(example, monkeypatch):
    folder = example("folder_adapter")
    declared = tomllib.loads((folder / "pyproject.toml").read_text())["project"]
    install(folder, declared["name"], declared["entry-points"]["catalog_sync.adapters"])
    monkeypatch.syspath_prepend(folder)
    yield folder
    sys.modules.pop("catalog_sync_folder", None)


@pytest.fixture
def project(package, tmp_path):
    (tmp_path / "shop").mkdir()
    return Project(tmp_path, SHOP)


def conformance(package, *options):
    """As its author runs it: in its own folder, with none of our tests' set-up."""
    alone = {"PYTHONPATH": str(package), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": ""}
    command = [sys.executable, "-m", "pytest", "-W", "error", "--basetemp", package / "scratch", *options]
    return subprocess.run(command, cwd=package, env=os.environ | alone, capture_output=True, text=True)


@pytest.mark.slow
def test_it_passes_the_conformance_suite(package):
    done = conformance(package)
    assert done.returncode == 0, done.stdout


def test_the_suite_fails_an_adapter_that_deletes_nothing_and_says_why(package):
    module = package / "catalog_sync_folder.py"
    module.write_text(module.read_text().replace(".unlink(missing_ok=True)", ""))

    done = conformance(package, "-k", "is_deleted")

    assert done.returncode == 1
    assert "AssertionError: Products failed:" in done.stdout
    assert "assert (False or not [" in done.stdout, "pytest shows the values"


def test_its_limits_become_losses(project):
    summary = project.sync(simple("MUG", name={EN: "Mug " * 30}, search_keywords={EN: ("beaker",)}))

    assert losses(summary) == {("adjusted", "name"), ("unsupported", "search_keywords")}
    assert len(project.held("MUG").name[EN]) <= 80
    project.assert_settled()


def test_as_a_source_a_damaged_file_fails_its_product_and_does_not_remove_it(project):
    project.sync(simple("MUG"), simple("CUP"))
    mug = project.held("MUG").id
    project.connections |= {"site": SHOP, "new": {"platform": "canonical", "path": "copy.jsonl"}}
    job = {"job": "copy", "source": "site", "on_missing": "delete"}
    assert counts(project.sync(**job)) == {"created": 2}

    (project.folder / f"shop/{mug}.json").write_text("{")

    assert counts(project.sync(may_fail=True, **job)) == {"unchanged": 1, "failed": 1}
    assert {product.key for product in project.products()} == {own("mug"), own("cup")}


def test_its_own_methods_switch_no_feature_on_whatever_their_names(package, project):
    module = package / "catalog_sync_folder.py"
    names = ("pages", "redirect", "missing_rights", "commit", "texts")
    module.write_text(
        module.read_text() + "".join(f"Folder.{name} = lambda self, a, b, c: 0\n" for name in names)
    )
    project.sync(simple("MUG"))
    (project.folder / "other").mkdir()
    project.connections |= {"site": SHOP, "other": SHOP | {"path": "other"}}
    project.configure(source="site", target="other")

    summary = catalog_sync.migrate("move", config=project.config)

    assert counts(summary) == {"created": 1}
    (file,) = (project.folder / "other").iterdir()
    assert own("MUG") in file.read_text()
