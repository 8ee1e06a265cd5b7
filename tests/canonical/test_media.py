import pytest

from catalog_sync.canonical.media import encoded_url


@pytest.mark.parametrize(
    ("url", "encoded"),
    [
        ("http://127.0.0.1/a b/grün.jpg?v=1&w=2", "http://127.0.0.1/a%20b/gr%C3%BCn.jpg?v=1&w=2"),
        ("http://127.0.0.1/half%20done ü.jpg", "http://127.0.0.1/half%20done%20%C3%BC.jpg"),
        ("http://127.0.0.1/100% wool.jpg", "http://127.0.0.1/100%25%20wool.jpg"),
        ("http://[::1]:8000/a[1].jpg", "http://[::1]:8000/a%5B1%5D.jpg"),
        ("http://127.0.0.1/a%2Fb.jpg", "http://127.0.0.1/a%2Fb.jpg"),
    ],
)
def test_a_url_is_percent_encoded_once(url, encoded):
    assert encoded_url(url) == encoded
    assert encoded_url(encoded) == encoded
