import pytest

from catalog_sync.canonical.markup import is_respelling, missing_markup, same_text


@pytest.mark.parametrize(
    "empty",
    [
        "<ul></ul>",
        '<ul class="list">\n</ul>',
        "<img>",
        '<img alt="Mug" src="">',
        "<table><tbody><tr></tr></tbody></table>",
        "<div><span></span><img></div>",
        "<p> </p>",
    ],
)
def test_element_that_shows_nothing_is_not_missed(empty):
    sent, stored = f"{empty}<p>Mug</p>{empty}", "<p>Mug</p>"
    assert missing_markup(sent, stored) == []
    assert is_respelling(sent, stored)


@pytest.mark.parametrize(
    ("sent", "stored"),
    [
        ("a<br>b &amp; c&nbsp;d", "a<br />\nb &#38; c\u00a0d"),
        ("<P CLASS='x'>a", '<p class="x">a</p>'),
        ('<b style="color: red">a</b>', '<b style="color:#FF0000;">a</b>'),
        ('<a href="/x">a</a>', '<a href="/x" rel="noreferrer">a</a>'),
        ("<meta charset=utf-8><table><tr><td>a</table>", "<table><tbody><tr><td>a</td></tr></tbody></table>"),
        ("<![if !supportLists]>a<![endif]><![odd]>", "a"),
    ],
)
def test_other_spelling_of_the_same_markup_is_no_loss(sent, stored):
    assert missing_markup(sent, stored) == []
    assert is_respelling(sent, stored)


@pytest.mark.parametrize(
    ("sent", "stored", "missing"),
    [
        ("<p>a b</p>", "<p>a</p>", ["text"]),
        ('<iframe src="/v"></iframe>', "", ["<iframe>"]),
        ('<p><img src="a.jpg"></p>', "", ["<p>", "<img>"]),
        ('<img src="data:x">', "<img>", ["<img>"]),
        ("<script>go()</script>a", "a", ["<script>"]),
        ('<i class="icon"></i>a<br>', "a", ["<i>", "<br>"]),
        ("<p>&nbsp;</p>a", "a", ["<p>"]),
        ("<tr><td></td><td>a</td></tr>", "<tr><td>a</td></tr>", ["<td>"]),
        ('<p data-x="1">a</p>', "<p>a</p>", ["attributes of <p>"]),
        ('<a href="/x">a</a>', '<a href="/y">a</a>', ["attributes of <a>"]),
    ],
)
def test_what_a_reader_would_miss_is_named(sent, stored, missing):
    assert missing_markup(sent, stored) == missing
    assert not is_respelling(sent, stored)


def test_one_dropped_element_does_not_make_those_after_it_look_dropped():
    assert missing_markup("<b>a</b><i>b</i><b>c</b>", "a<i>b</i><b>c</b>") == ["<b>"]


def test_added_element_is_no_loss_but_is_a_change():
    assert missing_markup("a", "<b>a</b>") == []
    assert not is_respelling("a", "<b>a</b>")


def test_same_text_ignores_markup_spacing_and_styles():
    assert same_text("<style>p {}</style><p>a b</p>", "a\nb")
    assert not same_text("<p>a</p>", "<p>b</p>")
