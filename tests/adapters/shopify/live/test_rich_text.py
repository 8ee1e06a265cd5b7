import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog_sync.adapters.shopify.rich_text import from_html, is_rich_text, to_html
from catalog_sync.canonical import JsonAttribute, TextAttribute
from tests.builders import simple
from tests.conftest import project_on
from tests.project import losses


def text(value, **styles):
    return {"type": "text", "value": value, **styles}


def node(kind, *children, **more):
    return {"type": kind, **more, "children": list(children)}


CARE = node(
    "root",
    node("heading", text("Care"), level=3),
    node(
        "paragraph",
        text("Wash at < 30° & dry\nflat, "),
        text("never", bold=True, italic=True),
        node("link", text(" tumble"), url='https://care.example/?a=1&b="2"', title="Why", target="_blank"),
    ),
    node("list", node("list-item", text("Soak")), node("list-item", text("Rinse")), listType="ordered"),
)
CARE_HTML = (
    "<h3>Care</h3><p>Wash at &lt; 30° &amp; dry<br>flat, <strong><em>never</em></strong>"
    '<a href="https://care.example/?a=1&amp;b=&quot;2&quot;" title="Why" target="_blank"> tumble</a></p>'
    "<ol><li>Soak</li><li>Rinse</li></ol>"
)


def test_rich_text_becomes_html_and_the_same_rich_text_again():
    assert to_html(json.dumps(CARE)) == CARE_HTML
    assert json.loads(from_html(CARE_HTML)) == CARE


@pytest.mark.parametrize("url", ["javascript:alert(1)", " Java\tScript:alert(1)", "data:text/html,x", None])
def test_text_stays_text_and_a_link_runs_no_script(url):
    tree = node("root", node("heading", node("link", text("<script>"), url=url), level='1 onclick="x"'))
    assert to_html(json.dumps(tree)) == "<h2>&lt;script&gt;</h2>"


@pytest.mark.parametrize(
    "value",
    ["Cotton", "{", "[]", '{"type": "root"}', '{"type": "root", "children": [1]}', '{"a":' * 5000],
    ids=lambda value: value[:40],
)
def test_other_values_are_not_taken_for_rich_text(value):
    assert not is_rich_text(value)
    with pytest.raises(ValueError):  # noqa: PT011
        to_html(value)


def test_html_that_rich_text_cannot_hold_keeps_its_words():
    html = (
        "Loose\n<table><tr><td>S</td><td>90</td></tr></table><img src=a.jpg><script>x()</script>"
        "<ul><li><p>One</p><ol><li><b>Two</b></li></ol></li></ul>"
    )
    assert to_html(from_html(html)) == (
        "<p>Loose </p><p>S 90</p><ul><li>One</li><li><strong>Two</strong></li></ul>"
    )


_TAGS = ("p", "h2", "ul", "ol", "li", "b", "em", "a", "td", "div", "script")
_PIECES = [
    *(f"<{end}{tag}>" for tag in _TAGS for end in ("", "/")),
    '<a href="/a">',
    "<br>",
    "x",
    " ",
    "\n",
    "&",
]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.lists(st.sampled_from(_PIECES), max_size=14).map("".join))
def test_any_html_settles_after_one_conversion(html):
    once = to_html(from_html(html))
    assert to_html(from_html(once)) == once


PFLEGE = node("root", node("paragraph", text("Pflege", bold=True)))


def stored(merchant):
    """The type of the metafield, and its value in each language."""
    selection = 'metafield(key: "custom.care") { type value translations(locale: "de") { value } }'
    found = merchant.owner("MUG", selection)["metafield"]
    return found["type"], [json.loads(each["value"]) for each in (found, *found["translations"])]


@pytest.fixture
def with_rich_text(project, merchant):
    project.sync(simple("MUG"))
    entry = {"namespace": "custom", "key": "care", "type": "rich_text_field", "value": json.dumps(CARE)}
    entry["ownerId"] = merchant.owner("MUG")["id"]
    (made,) = merchant.do("metafieldsSet", "metafields { id }", metafields=[entry])["metafields"]
    content = merchant.get("translatableResource", "translatableContent { digest }", resourceId=made["id"])
    digest = content["translatableContent"][0]["digest"]
    german = {
        "locale": "de",
        "key": "value",
        "value": json.dumps(PFLEGE),
        "translatableContentDigest": digest,
    }
    merchant.do("translationsRegister", resourceId=made["id"], translations=[german])
    return project


def test_rich_text_and_its_translation_stay_rich_text_from_shop_to_shop(with_rich_text, another):
    copy, merchant = another()
    copy.read_from(**with_rich_text.connections["new"])

    assert losses(copy.sync()) == set()

    assert stored(merchant) == ("rich_text_field", [CARE, PFLEGE])
    copy.assert_settled(full=True)
    copy.lose_state()
    copy.assert_settled()


def test_rich_text_reaches_shopware_as_html(with_rich_text, tmp_path_factory):
    for copy in project_on("shopware", tmp_path_factory.mktemp("shopware")):
        copy.read_from(**with_rich_text.connections["new"])
        copy.sync(tax_rate=19)

        (care,) = copy.held("MUG").attributes
        assert care.value["de-DE"] == "<p><strong>Pflege</strong></p>"
        assert care.value["en-GB"].startswith("<h3>Care</h3><p>Wash at &lt; 30°")


@pytest.mark.parametrize(
    ("attribute", "html", "lost"),
    [
        (TextAttribute(key="care", type="text", value="1 < 2\n<b>"), "<p>1 &lt; 2<br>&lt;b&gt;</p>", set()),
        (
            TextAttribute(key="care", type="html", value="<p>A<img src=a.jpg></p>"),
            "<p>A</p>",
            {("adjusted", "attributes")},
        ),
        (JsonAttribute(key="care", type="json", value=CARE), CARE_HTML, set()),
    ],
)
def test_a_definition_of_rich_text_takes_text_html_and_its_own_json(project, merchant, attribute, html, lost):
    definition = {"namespace": "custom", "key": "care", "name": "Care", "type": "rich_text_field"}
    merchant.do("metafieldDefinitionCreate", definition=definition | {"ownerType": "PRODUCT"})

    assert losses(project.sync(simple("MUG", attributes=(attribute,)))) == lost

    assert to_html(merchant.metafields("MUG")["custom.care"][1]) == html
    project.assert_settled()
