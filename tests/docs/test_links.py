from urllib.parse import urlsplit

import pytest

from tests.docs.pages import PAGES, Page


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.path.parent / path if path else page.path
    return target.exists() and (not anchor or anchor in Page(target).anchors)


@pytest.mark.parametrize("page", PAGES, ids=str)
def test_relative_links_and_anchors_resolve(page):
    assert [link for link in page.links if not urlsplit(link).scheme and not resolves(link, page)] == []


def test_every_page_is_linked_from_another():
    linked = {(page.path.parent / link.partition("#")[0]).resolve() for page in PAGES for link in page.links}
    assert [str(page) for page in PAGES[1:] if page.path.resolve() not in linked] == []
