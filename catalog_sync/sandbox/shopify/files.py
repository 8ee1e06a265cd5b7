"""Reading files. Nothing is downloaded: a file merely goes through the states that a download has."""

import mimetypes
from urllib.parse import quote

from catalog_sync.sandbox.shopify.calls import Call, Resolvers
from catalog_sync.sandbox.shopify.records import ExternalVideo, File, GenericFile, Json, MediaImage
from catalog_sync.sandbox.shopify.search import Search
from catalog_sync.sandbox.shopify.shop import Shop

resolvers = Resolvers()

# A source that contains this is accepted, and then fails.
UNREACHABLE = "sandbox-unreachable"

_CDN = "https://cdn.shopify.example/s/files/1/0000/0001/files"
_FAILURES = {
    "MediaImage": "IMAGE_DOWNLOAD_FAILURE",
    "GenericFile": "GENERIC_FILE_DOWNLOAD_FAILURE",
    "ExternalVideo": "EXTERNAL_VIDEO_NOT_FOUND",
}
_SIZE = 1024


def status(shop: Shop, file: File) -> str:
    """Processing lasts a moment, or until a second request looks, so that a client need never sleep."""
    if shop.request == file.uploaded_in:
        return "UPLOADED"
    if file.first_seen_in is None:
        file.first_seen_in = shop.request if shop.clock() < file.ready_at else file.uploaded_in
    if file.first_seen_in == shop.request:
        return "PROCESSING"
    return "FAILED" if UNREACHABLE in file.source else "READY"


def image(shop: Shop, file: File | None) -> Json | None:
    if not isinstance(file, MediaImage) or status(shop, file) != "READY":
        return None
    return shown(file.number, file.filename, file.updated_at, file.alt)


def shown(number: int, filename: str, version: int, alt: str | None) -> Json:
    url = f"{_CDN}/{quote(filename)}?v={version}"
    return {
        "id": f"gid://shopify/ImageSource/{number}",
        "url": url,
        "altText": alt,
        "width": _SIZE,
        "height": _SIZE,
    }


def _url(file: File, call: Call) -> str | None:
    ready = status(call.shop, file) == "READY"
    return f"{_CDN}/{quote(file.filename)}?v={file.updated_at}" if ready else None


def _errors(file: File, call: Call) -> list[Json]:
    failed = status(call.shop, file) == "FAILED"
    return [{"code": _FAILURES[file.kind], "message": "The source could not be fetched."}] if failed else []


def _status(file: File, call: Call) -> str:
    return status(call.shop, file)


def _mime_type(file: File, call: Call) -> str | None:
    return mimetypes.guess_type(file.filename)[0] if status(call.shop, file) == "READY" else None


def search(shop: Shop) -> Search[File]:
    return Search(
        File,
        {
            "": lambda file: [file.filename],
            "filename": lambda file: [file.filename, file.filename.rpartition(".")[0]],
            "media_type": lambda file: [getattr(file, "media_content_type", "GENERIC_FILE")],
            "product_id": lambda file: [product.number for product in file.products],
            "status": lambda file: [status(shop, file)],
        },
        {
            "filename": lambda _, name: (
                shop.stems.get(stem(name), set()) | shop.stems.get(name.casefold(), set())
            )
        },
    )


def stem(filename: str) -> str:
    return (filename.rpartition(".")[0] or filename).casefold()


resolvers.queries(files=lambda call: search(call.shop).page(call))
resolvers.fields(
    "File",
    File,
    fileStatus=_status,
    fileErrors=_errors,
    preview=lambda file, call: {"image": image(call.shop, file), "status": status(call.shop, file)},
)
resolvers.fields("Media", File, status=_status, mediaErrors=_errors)
resolvers.fields(
    "MediaImage",
    MediaImage,
    image=lambda file, call: image(call.shop, file),
    mimeType=_mime_type,
    originalSource=lambda file, call: {"url": _url(file, call), "fileSize": _SIZE},
)
resolvers.fields("GenericFile", GenericFile, url=_url, mimeType=_mime_type, originalFileSize=lambda *_: _SIZE)
resolvers.fields(
    "ExternalVideo",
    ExternalVideo,
    originUrl=lambda video, _: video.source,
    embedUrl=lambda video, _: video.source,
    host=lambda video, _: "VIMEO" if "vimeo" in video.source else "YOUTUBE",
)
