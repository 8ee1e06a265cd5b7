"""Copies of source files that are safe to load into a real shop.

Every handle, key, slug and SKU gets the tests' prefix, so that none meets a product of the merchant's. Every
image is moved to the tests' own server, so that the shop requests no URL of the sample data.
"""

import csv
import json
import shutil
import zlib
from pathlib import PurePosixPath
from urllib.parse import urlsplit

from tests.builders import own


def local_url(url, images):
    """Keep the file's name as it is spelled, and add a checksum to keep equal names apart."""
    return url and f"{images}/{PurePosixPath(urlsplit(url).path).stem}-{zlib.crc32(url.encode()):08x}.png"


def copy_shopify(path, folder, images=None, *, own_handles=True):
    """Without `images`, the copy has none."""
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        row["Handle"] = own(row["Handle"]) if own_handles else row["Handle"]
        row["Variant SKU"] = own(row["Variant SKU"].strip().removeprefix("'"))
        for column in row.keys() & {"Image Src", "Variant Image"}:
            row[column] = local_url(row[column], images) if images else ""
    copy = folder / "products_export.csv"
    with copy.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    return copy


def copy_commercetools(source, folder, images=None, *, first=None):
    """Without `images`, the copy has none. `first` keeps only that many products."""
    copy = folder / "export"
    shutil.copytree(source, copy, copy_function=shutil.copyfile)

    def rewrite(node):
        if "sku" in node:
            node["sku"] = own(node["sku"])
        if "slug" in node:
            node["slug"] = {locale: own(slug) for locale, slug in node["slug"].items()}
        if "masterData" in node and "key" in node:
            node["key"] = own(node["key"])
        if "images" in node:
            kept = node["images"] if images else []
            node |= {
                "images": [each | {"url": local_url(each["url"], images)} for each in kept],
                "assets": [],
            }
        return node

    for path in copy.glob("*.json"):
        page = json.loads(path.read_text("utf-8"), object_hook=rewrite)
        if first and path.stem == "products":
            page |= {"results": page["results"][:first], "count": first, "total": first}
        path.write_text(json.dumps(page), "utf-8")
    return copy
