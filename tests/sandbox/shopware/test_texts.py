import pytest

from catalog_sync.sandbox.shopware.errors import BLANK, WRONG_TYPE
from tests.sandbox.shopware.admin import outcome, uid, upsert

MUG = uid("MUG")


def stored(admin, name, value):
    admin.write("product", admin.product("MUG", **{name: value}))
    return admin.read("product", MUG)[name]


REWRITES = {
    "Line<br>break": "Line<br />break",
    "Salt & caf&eacute;": "Salt &amp; café",
    "<p>Open <b>tags": "<p>Open <b>tags</b></p>",
    "<P CLASS='lead'>Loud</P>": '<p class="lead">Loud</p>',
    '<p data-id="1" onclick="go()">Plain</p>': "<p>Plain</p>",
    '<p style="color: red; position: fixed">Red</p>': '<p style="color:#FF0000;">Red</p>',
    "<style>p {}</style><script>go()</script><!-- note -->Text": "Text",
    '<p>Film</p><iframe src="/film"></iframe>': "<p>Film</p>",
    '<img src="/a/mug.jpg">': '<img src="/a/mug.jpg" alt="mug.jpg" />',
    '<a href="/a b" target="_blank">A</a>': (
        '<a href="/a%20b" target="_blank" rel="noreferrer noopener">A</a>'
    ),
    "<ul><li>One<li>Two</ul>": "<ul><li>One</li><li>Two</li></ul>",
    "<p>One<p>Two": "<p>One</p><p>Two</p>",
    "One\r\nTwo&nbsp;3 < 5": "One\nTwo\xa03 &lt; 5",
}


def test_description_is_rewritten(admin):
    assert {sent: stored(admin, "description", sent) for sent in REWRITES} == REWRITES


def test_rewritten_description_is_not_rewritten_again(admin):
    assert [stored(admin, "description", text) for text in REWRITES.values()] == list(REWRITES.values())


@pytest.mark.parametrize(
    ("sent", "kept"), [("<b>Big</b> mug, 3<5 cm", "Big mug, 3"), ("3 < 5 & more", "3 < 5 & more"), ("", None)]
)
def test_plain_text_loses_whatever_looks_like_a_tag(admin, sent, kept):
    assert stored(admin, "metaTitle", sent) == kept


def test_name_that_is_all_markup_is_blank(admin):
    assert outcome(admin.sync(upsert("product", admin.product("MUG", name="<new>")))) == (400, BLANK)


def test_custom_fields_merge_by_key_and_clear_as_a_whole(admin):
    stored(admin, "customFields", {"glaze": "matt", "size": 3})
    assert stored(admin, "customFields", {"size": None, "lid": True}) == {
        "glaze": "matt",
        "size": None,
        "lid": True,
    }
    assert not stored(admin, "customFields", {})


def test_only_declared_custom_fields_are_type_checked(admin):
    declared = {"customFields": [{"name": "volume", "type": "int"}], "relations": [{"entityName": "product"}]}
    admin.write("custom_field_set", {"name": "mugs", **declared})
    mug = admin.product("MUG", customFields={"volume": "large", "undeclared": "large"})
    assert outcome(admin.sync(upsert("product", mug))) == (400, WRONG_TYPE)


def test_language_header_shows_own_texts_and_falls_back_only_in_translated(admin):
    german = {"sw-language-id": admin.id_of("language", "locale.code", "de-DE")}
    admin.write("product", admin.product("MUG", metaTitle="A mug"))
    admin.write("product", {"id": MUG, "name": "Tasse"}, headers=german)
    row = admin.read("product", MUG, headers=german)
    assert (row["name"], row["metaTitle"], row["translated"]["metaTitle"]) == ("Tasse", None, "A mug")
    assert admin.read("product", MUG)["name"] == "MUG"
