"""File uploads. No URL is ever fetched, and no file is kept."""

import hashlib
import ipaddress
import mimetypes
import re
import time
from dataclasses import dataclass
from datetime import datetime
from urllib.parse import quote, urlsplit

from catalog_sync.sandbox.shopware import errors
from catalog_sync.sandbox.shopware.errors import ApiError
from catalog_sync.sandbox.shopware.schema import Row
from catalog_sync.sandbox.shopware.shop import Shop, is_id, timestamp

_TYPES = {
    extension: kind
    for kind, extensions in {
        "IMAGE": "bmp eps gif ico jpeg jpg png svg tif tiff webp",
        "VIDEO": "avi flv mkv mov mp4 ogg ogv webm wmv",
        "AUDIO": "aac flac mp3 oga wav wma",
        "DOCUMENT": "doc pdf",
        "BINARY": "txt",
    }.items()
    for extension in extensions.split()
}
_PRIVATE_ONLY = ("rar", "zip")
_REDIRECT_PAGE = b"<html><body>Moved</body></html>"
_ILLEGAL_NAME = re.compile(r"""[\\/?*%&:|"'<>$#{}]|^\.|[. ]$""")


@dataclass(frozen=True)
class Upload:
    media_id: str
    name: str
    extension: str


def stand_in_for(shop: Shop, url: object) -> bytes:
    """The content that a URL is taken to have: the same for the same URL, else different."""
    if not url:
        raise _refusal("MISSING_URL_PARAMETER", "The url parameter is missing.")
    if not isinstance(url, str) or not re.fullmatch(r"https?://[!-~]+", url) or not (host := _host(url)):
        raise _refusal("INVALID_URL", f'The URL "{url}" is not valid.', url=url)
    if _is_private(host):
        raise _refusal("ILLEGAL_URL", f'The URL "{url}" is not allowed.', url=url)
    name = urlsplit(url).path.rpartition("/")[2]
    if name.startswith("missing"):
        raise _transfer_error(shop, "CANNOT_OPEN_SOURCE_STREAM_TO_READ", f"Cannot read from {url}.", url=url)
    # Shopware follows no redirect, and stores the body of the redirecting answer as the file.
    return _REDIRECT_PAGE if name.startswith("redirect") else url.encode()


def _host(url: str) -> str | None:
    try:
        return urlsplit(url).hostname
    except ValueError:
        return None


def _is_private(host: str) -> bool:
    try:
        return not ipaddress.ip_address(host).is_global
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")


def attach(shop: Shop, upload: Upload, content: bytes) -> None:
    if not upload.extension:
        raise _transfer_error(shop, "MISSING_FILE_EXTENSION", "The extension parameter is missing.")
    if not is_id(upload.media_id):
        raise errors.invalid_id(upload.media_id)
    media = shop.store["media"].rows.get(upload.media_id)
    if media is None:
        raise errors.refusal(
            404, "CONTENT__MEDIA_NOT_FOUND", f'There is no media with id "{upload.media_id}".'
        )
    # Shopware drops every byte outside printable ASCII, so names may collide that looked different.
    name = re.sub(r"[^ -~]", "", upload.name).rstrip()
    _check_name(shop, media, name, upload.extension)
    extension = upload.extension.lower()
    if extension not in _TYPES and not (media.get("private") and extension in _PRIVATE_ONLY):
        raise _refusal("FILE_TYPE_NOT_SUPPORTED", f'Files of type "{extension}" are not supported.')
    digest = hashlib.md5(content, usedforsecurity=False).hexdigest()
    folder = "/".join(re.findall("..", upload.media_id[-6:]))
    kind = _TYPES.get(extension, "BINARY")
    # The type is told from the content, and is not checked against the extension.
    usual_type = mimetypes.types_map.get(f".{extension}", f"{kind.lower()}/{extension}")
    mime_type = "text/html" if content.startswith(b"<html") else usual_type
    with shop.store.transaction():
        shop.store["media"].update(
            upload.media_id,
            {
                "fileName": name,
                "fileExtension": upload.extension,
                "fileSize": len(content),
                "mimeType": mime_type,
                "mediaType": {"extensions": [], "name": kind, "flags": [], "apiAlias": f"media_type_{kind}"},
                "metaData": {"hash": digest},
                "fileHash": digest,
                "path": f"media/{folder}/{int(time.time())}/{name}.{upload.extension}",
                "uploadedAt": timestamp(),
                "updatedAt": timestamp(),
            },
        )


def _check_name(shop: Shop, media: Row, name: str, extension: str) -> None:
    if name in ("", "0"):
        raise _refusal("EMPTY_FILE_NAME", "The file name is empty.")
    if found := _ILLEGAL_NAME.search(name):
        detail = f'The file name "{name}" is not allowed, because of "{found[0]}".'
        raise _refusal("ILLEGAL_FILE_NAME", detail, fileName=name)
    if len(f"{name}.{extension}") > 255:
        raise errors.crash("The file cannot be written, because its name is too long.")
    for other in shop.store["media"].where("fileName", name):
        is_same = (
            other["fileName"] == name and (other.get("fileExtension") or "").lower() == extension.lower()
        )
        if is_same and other["id"] != media["id"] and other.get("private") == media.get("private"):
            raise errors.refusal(
                shop.release.duplicate_file_status,
                "CONTENT__MEDIA_DUPLICATED_FILE_NAME",
                f'The file name "{name}.{extension}" is taken.',
                fileName=name,
                fileExtension=extension,
            )


def media_url(shop: Shop, media: Row) -> str:
    if not media.get("fileName") or media.get("private"):
        return ""
    url = f"{shop.url}/{quote(media.get('path') or '')}"
    if shop.release.stamps_media_urls:
        changed = media.get("updatedAt") or media["createdAt"]
        url += f"?ts={int(datetime.fromisoformat(changed).timestamp())}"
    return url


def _transfer_error(shop: Shop, code: str, detail: str, **parameters: object) -> ApiError:
    return _refusal("UPLOAD" if shop.release.lumps_upload_errors else code, detail, **parameters)


def _refusal(code: str, detail: str, **parameters: object) -> ApiError:
    return errors.refusal(400, f"CONTENT__MEDIA_{code}", detail, **parameters)
