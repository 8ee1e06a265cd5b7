"""An integration whose role holds the listed privileges, and no others."""

import re
from contextlib import closing
from pathlib import Path

import pytest

import catalog_sync
from catalog_sync.adapters.contract import Traffic
from catalog_sync.adapters.registry import open_target
from catalog_sync.adapters.shopware.rights import privileges
from catalog_sync.canonical import Brand, Media, TextAttribute
from catalog_sync.config.file import load_config
from catalog_sync.errors import AccessError
from tests.builders import DE, EN, category, own, price, shirt, simple, variant
from tests.project import counts, losses
from tests.shopware_admin import Admin

TO_SEE_ROLES = ("integration:read", "acl_role:read")


def limit(project, granted, connection="new"):
    with Admin(project.connections[connection]) as admin:
        project.connections[connection] |= admin.post("/_sandbox/integration", list(granted))
    project.configure()


def missing(project):
    with closing(open_target(load_config(project.config).connection("new"), Traffic())) as shop:
        return shop.missing_rights(to_write=True)


def catalog(word, amount):
    particulars = {
        "unit": {"name": {EN: word}, "shortCode": {EN: word}},
        "deliveryTime": {"name": {EN: word}, "min": 1, "max": 2, "unit": "day"},
        "mainCategories": {"Storefront": f"House/{word}"},
        "crossSellings": [{"name": {EN: word}, "active": True, "products": [own(f"SHIRT-{word}")]}],
    }
    mug = simple(
        "MUG",
        name={EN: word, DE: word},
        slug={EN: word},
        prices=(price(amount), price("5.00", country="FR")),
        brand=Brand(key=word, name={EN: word}),
        tags=(word,),
        attributes=(TextAttribute(key=word, type="text", value=word),),
        categories=(category("House", word),),
        media=(Media(url=f"https://images.example.com/{word}.png", alt={EN: word}),),
        extensions={"shopware": particulars},
    )
    return shirt(variant("SHIRT-S", amount, size="S"), word), mug


def test_the_listed_rights_are_enough_to_read_write_and_roll_back(shops):
    limit(shops, privileges(to_write=False), "old")
    limit(shops, privileges(to_write=True))
    shops.stock(*catalog("one", "10.00"))
    assert counts(catalog_sync.migrate("move", config=shops.config)) == {"created": 2}

    shops.stock(*catalog("two", "12.00"))
    second = shops.sync()
    assert (second.is_incremental, counts(second)) == (True, {"updated": 2})
    # No shop fetches an image from the other's loopback address.
    (difference,) = (detail for change in shops.verify().changes for detail in change.details)
    assert "CONTENT__MEDIA_ILLEGAL_URL" in difference

    assert not catalog_sync.rollback(second.run, config=shops.config).failures
    assert (shops.shown("MUG").tags, shops.prices("SHIRT-S")) == (("one",), {"EUR": "10.00"})


def test_the_listed_rights_are_enough_to_clear_up_after_an_image_that_cannot_be_fetched(project):
    limit(project, privileges(to_write=True))
    summary = project.sync(simple("MUG", media=(Media(url="http://localhost/mug.png"),)))
    assert (counts(summary), losses(summary)) == ({"created": 1}, {("unsupported", "media")})


def test_an_integration_that_sees_its_roles_is_told_of_every_missing_right(project):
    limit(project, TO_SEE_ROLES)
    assert missing(project) == privileges(to_write=True)


def test_any_other_is_told_of_every_missing_right_to_read_and_that_the_rest_is_unchecked(project, caplog):
    limit(project, ())
    assert missing(project) == [each for each in privileges(to_write=True) if each.endswith(":read")]
    assert "the rights to write are not checked" in caplog.text


def test_a_refused_write_names_each_right_once(project):
    limit(project, set(privileges(to_write=True)) - {"product:create"})
    with pytest.raises(AccessError, match=r"lacks the rights product:create\.$"):
        project.sync(shirt("S", "M", "L"))


@pytest.mark.parametrize(("to_write", "rows"), [(False, 2), (True, None)])
def test_the_manual_lists_the_same_rights(to_write, rows):
    manual = (Path(__file__).parents[3] / "docs" / "shopware.md").read_text(encoding="utf-8")
    table = manual.partition("| Privileges | On |\n|---|---|\n")[2].partition("\n\n")[0]
    listed = set()
    for row in table.splitlines()[:rows]:
        actions, entities = (re.findall(r"`(\w+)`", cell) for cell in row.strip("|").split("|"))
        if "_translation" in actions:
            actions.remove("_translation")
            entities += [f"{entity}_translation" for entity in entities]
        listed |= {f"{entity}:{action}" for entity in entities for action in actions}
    assert listed == set(privileges(to_write=to_write))
