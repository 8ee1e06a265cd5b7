"""`verify` names what is planted in a target."""

from tests.builders import DE, EN, own, price, shirt, simple, variant
from tests.project import Project

NAMES = {EN: "Mug", DE: "Becher"}


def plant(project, *products):
    """As someone else would: through another job, with a state of its own."""
    (folder := project.folder / "other").mkdir()
    other = Project(folder, project.connections["new"])
    for edition in (project.products("old"), products):
        other.sync(*edition, country="DE", on_missing="delete")


def test_a_cent_a_variant_a_translation_and_a_product_are_each_named(any_project):
    project = any_project
    project.sync(
        simple("MUG", name=NAMES), simple("CUP", "4.00"), shirt("S", "M", "L"), simple("JUG"), country="DE"
    )
    assert project.verify().differences == 0
    plant(project, simple("MUG"), simple("CUP", "4.01"), shirt("S", "M"))

    found = project.verify()

    details = {change.product: " ".join(change.details) for change in found.changes}
    assert (found.status, found.requests.write) == ("failed", 0)
    assert "the target has nothing, not Becher" in details[own("mug")]
    assert "4.01 gross" in details[own("cup")]
    assert f"variant {own('SHIRT-L')}: the target has nothing" in details[own("shirt")]
    assert details[own("jug")] == "the target does not have it"


def test_it_needs_no_state(project):
    project.sync(simple("MUG", description={EN: '<p>Tea & cake</p><iframe src="/film"></iframe>'}))
    project.lose_state()
    found = project.verify()
    assert (found.differences, [group.kind for group in found.loss_report]) == (0, ["rewritten"])


def test_a_product_that_left_the_source_and_is_still_on_sale_is_a_difference(project):
    project.sync(simple("MUG"), simple("CUP"))
    project.put(simple("MUG"))
    assert project.verify().differences == 1
    project.sync()
    assert project.verify().differences == 0


def test_a_price_of_someone_elses_that_changes_what_a_buyer_pays_is_a_difference(project):
    group = "Standard customer group"
    ours = (price("10.00"), price("9.00", country="FR"), price("11.00", "USD", customer_group=group))
    project.sync(shirt(variant("SHIRT-S", size="S", prices=ours)))
    project.connections["erp"] = project.connections["old"]
    theirs = (price("10.00"), price("1.00", customer_group=group))
    project.sync(shirt(variant("SHIRT-S", size="S", prices=theirs)), job="theirs", source="erp")
    project.put(shirt(variant("SHIRT-S", size="S", prices=ours)))
    project.configure()

    (change,) = project.verify().changes

    assert any(
        "country FR" in line and "pays 1" in line and "9.00 gross in the source" in line
        for line in change.details
    )
