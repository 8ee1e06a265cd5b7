import pytest

import catalog_sync
from catalog_sync import InputError
from tests.builders import own, shirt, simple
from tests.project import counts
from tests.shopware_admin import Admin


def save(project, *products):
    project.put(*products)
    catalog_sync.plan("move", config=project.config, out=project.folder / "move.plan")
    return project.folder / "move.plan"


def apply(project):
    return catalog_sync.apply(project.folder / "move.plan", config=project.config)


def test_the_reviewed_plan_is_written_whatever_the_source_says_by_then(any_project):
    project = any_project
    project.sync(simple("MUG"), simple("CUP"), simple("POT"), country="DE")
    wanted = simple("MUG", "9.00"), simple("POT"), shirt("S", "M")
    save(project, *wanted)
    project.put(simple("MUG", "7.00"))

    assert counts(apply(project)) == {"created": 1, "updated": 1, "archived": 1, "unchanged": 1}

    assert project.prices("MUG") == {"EUR": "9.00"}
    assert apply(project).requests.write == 0
    project.put(*wanted)
    project.assert_settled(country="DE")


def test_a_product_that_changed_in_the_target_since_is_refused(project):
    project.sync(simple("MUG"), simple("CUP"), simple("POT"))
    save(project, simple("MUG", "9.00"), simple("CUP", "8.00"), simple("POT"), simple("JUG"))
    with Admin(project.connections["new"]) as admin:
        admin.edit("MUG", name="Edited")
        admin.edit("POT", name="Edited")
        admin.add("JUG")

    summary = apply(project)

    assert [failure.product for failure in summary.failures] == [own("mug"), own("jug")]
    assert "since the plan was made" in summary.failures[0].reason
    assert (project.prices("MUG"), project.prices("CUP")) == ({"EUR": "10.00"}, {"EUR": "8.00"})
    assert project.shown("POT").name["en-GB"] == "Edited"


def test_a_plan_does_not_duplicate_what_someone_created_since(shopify):
    save(shopify, simple("MUG"))
    shopify.connections["erp"] = shopify.connections["old"]
    shopify.sync(simple("MUG", "5.00", slug={"en-GB": "their-mug"}), job="theirs", source="erp")
    shopify.configure()
    assert counts(apply(shopify)) == {"failed": 1}
    assert len(shopify.products()) == 1


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda text: text.replace("9.00", "0.90"), "was edited"),
        (lambda text: text[: text.rindex('{"end"')], "cut short"),
        (lambda text: text.replace('"version":2', '"version":3'), "Upgrade catalog-sync"),
        (lambda text: "Handle,Title\n", "is not a plan"),
    ],
)
def test_a_damaged_plan_writes_nothing(project, damage, message):
    file = save(project, simple("MUG", "9.00"))
    file.write_text(damage(file.read_text()))
    with pytest.raises(InputError, match=message):
        apply(project)
    assert project.products() == []


def test_a_plan_holds_no_secret_and_is_void_once_the_job_changes(project):
    assert project.connections["new"]["client_secret"] not in save(project, simple("MUG")).read_text()
    project.configure(tax_rate=7)
    with pytest.raises(InputError, match="changed since"):
        apply(project)
