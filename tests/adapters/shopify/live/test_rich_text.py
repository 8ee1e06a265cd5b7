import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog_sync.adapters.shopify.rich_text import from_html, is_rich_text, to_html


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
