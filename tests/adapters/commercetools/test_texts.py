"""Descriptions and search keywords arrive as they are."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from catalog_sync.adapters.commercetools.descriptions import as_html, as_stored
from tests.builders import DE, EN, simple
from tests.sandbox.commercetools.client import act

WORDS = {"type": "whitespace"}
PIECES = ["&", "amp;", "&amp;", "&lt;", "&eacute;", "<", ">", "<b>", "<br>", "\n", " ", "a"]


def data(merchant, key="mug"):
    return merchant.product(key)["masterData"]["current"]


def copy_of(shop):
    """Read the mug as a source does, and make a cup of it."""
    (read,) = shop.products()
    return simple("CUP", **read.stated(["description", "search_keywords", "extensions"]))


@pytest.mark.parametrize(
    ("stored", "markup"),
    [
        ("Salt & pepper\n< 5 g", "Salt &amp; pepper<br>\n&lt; 5 g"),
        ("Type &amp; for &lt;", "Type &amp;amp; for &amp;lt;"),
        ("<p>Salt &amp; pepper</p>", "<p>Salt &amp; pepper</p>"),
        ("Caf&eacute;", "Caf&eacute;"),
    ],
)
def test_a_description_is_read_as_html_and_stored_as_it_was(stored, markup):
    assert (as_html({EN: stored}), as_stored({EN: markup})) == ({EN: markup}, {EN: stored})


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=6).map("".join).filter(str.strip))
def test_any_description_comes_back_as_it_was_but_for_the_spelling_of_line_breaks(text):
    again = as_stored(as_html({EN: text}))

    assert again[EN].replace("<br/>", "<br>") == text
    assert as_html(again) == as_html({EN: text})


def test_an_entity_in_plain_text_survives_a_copy_and_a_change_to_another_language(shop, merchant):
    shop.sync(simple("MUG", description={EN: "Old"}))
    merchant.edit("mug", act("setDescription", description={EN: "Old", DE: "A &amp; B"}, staged=False))

    shop.sync(simple("MUG", description={EN: "New"}), copy_of(shop))

    assert [data(merchant, key)["description"][DE] for key in ("mug", "cup")] == ["A &amp; B"] * 2
    shop.assert_settled()


@pytest.mark.parametrize("german", [{}, {"suggestTokenizer": WORDS}])
def test_each_language_keeps_the_tokenizer_of_its_own_keyword(shop, merchant, german):
    keywords = {EN: [{"text": "Tea Mug", "suggestTokenizer": WORDS}], DE: [{"text": "Tea Mug", **german}]}
    shop.sync(simple("MUG"))
    merchant.edit("mug", act("setSearchKeywords", searchKeywords=keywords, staged=False))

    shop.sync(simple("MUG"), copy_of(shop))

    assert data(merchant, "cup")["searchKeywords"] == keywords
    shop.assert_settled()


def test_the_merchants_tokenizer_stays_with_their_keyword(shop, merchant):
    theirs = {DE: [{"text": "Tea Mug", "suggestTokenizer": WORDS}]}
    shop.sync(simple("MUG"))
    merchant.edit("mug", act("setSearchKeywords", searchKeywords=theirs, staged=False))

    shop.sync(simple("MUG", search_keywords={EN: ("Tea Mug",)}))

    assert data(merchant)["searchKeywords"] == theirs | {EN: [{"text": "Tea Mug"}]}
