import hashlib
import socket

import pytest

from tests.sandbox.shopware.admin import JPEG, outcome, uid

PHOTO = uid("photo")


@pytest.fixture(autouse=True)
def _empty_media_row(admin):
    admin.write("media", {"id": PHOTO})


def test_upload_gives_the_row_a_file_with_the_hash_of_its_bytes(admin):
    assert outcome(admin.upload(PHOTO, "mug")) == (204,)
    row = admin.read("media", PHOTO)
    assert (row["hasFile"], row["fileName"], row["fileSize"]) == (True, "mug", len(JPEG))
    assert row["metaData"]["hash"] == hashlib.md5(JPEG).hexdigest()


@pytest.mark.parametrize(
    ("name", "extension", "code"),
    [
        ("mug?", "jpg", "ILLEGAL_FILE_NAME"),
        ("mug.", "jpg", "ILLEGAL_FILE_NAME"),
        ("mug", "xyz", "FILE_TYPE_NOT_SUPPORTED"),
    ],
)
def test_refused_upload_leaves_a_row_without_a_file(admin, name, extension, code):
    assert outcome(admin.upload(PHOTO, name, extension=extension)) == (400, f"CONTENT__MEDIA_{code}")
    row = admin.read("media", PHOTO)
    assert (row["hasFile"], row["url"]) == (False, "")


def test_upload_by_url_neither_resolves_nor_connects(admin, monkeypatch):
    attempts = []

    def refuse(*arguments):
        attempts.append(arguments)
        raise OSError

    # The client's connection is open already, so any new one would be the sandbox's.
    monkeypatch.setattr(socket, "getaddrinfo", refuse)
    monkeypatch.setattr(socket.socket, "connect", refuse)
    assert outcome(admin.upload(PHOTO, "mug", url="https://images.invalid/mug.jpg")) == (204,)
    assert admin.read("media", PHOTO)["hasFile"]
    assert attempts == []


def test_upload_from_a_private_address_is_refused(admin):
    response = admin.upload(PHOTO, "mug", url=f"{admin.sandbox.url}/mug.jpg")
    assert outcome(response) == (400, "CONTENT__MEDIA_ILLEGAL_URL")


def test_media_id_as_cover_is_accepted_and_gives_no_cover(admin):
    admin.write("product", admin.product("MUG", coverId=PHOTO, media=[{"mediaId": PHOTO}]))
    row = admin.read("product", uid("MUG"), "cover")
    assert (row["coverId"], row["cover"]) == (PHOTO, None)


def test_a_url_that_redirects_is_stored_as_a_web_page(admin):
    response = admin.http.post(
        f"/api/_action/media/{PHOTO}/upload",
        params={"fileName": "mug", "extension": "jpg"},
        json={"url": "https://images.example.com/redirect-mug.jpg"},
    )
    row = admin.read("media", PHOTO)
    assert (outcome(response), row["hasFile"], row["mimeType"]) == ((204,), True, "text/html")
