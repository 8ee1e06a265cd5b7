"""Whatever a Shopify file holds, reading it gives products or a clear refusal.

Each sample is damaged in its structure (cells, columns, keys and types) and in its bytes. The damage is
seeded, so a failure names the round that brings it back.
"""

import copy
import csv
import io
import json
import random

import pytest

from catalog_sync.canonical import Product
from catalog_sync.errors import InputError
from tests.cases import case
from tests.files import Read, write_workbook

ROUNDS = 60
CELLS = [
    *(
        "",
        " ",
        "0",
        "-1",
        "1.250",
        "1,5",
        "9" * 40,
        "1E+400",
        "NaN",
        "nan",
        "#N/A",
        "TRUE",
        "'",
        '=""',
        "\x00",
    ),
    *("not stocked", "DELETE", "IGNORE", "Default Title", "Handle", "a;b", ";", ">", "[", "[1", "[[]]", "{}"),
    *(
        "null",
        "9999-12-31",
        "0001-01-01T00:00+23:59",
        "31.12.9999",
        "😀 / ü",
        "x" * 300,
        "<p>",
        "[null]",
        "5 kg",
    ),
]
HEADERS = [
    *("", "Handle", "Title", "SKU", "Location", "Available", "On hand (new)", "HS Code", "Option2 Value"),
    *("Option3 Name", "Collection", "Published At", "Variant Position", "Variant Weight", "Variant Image"),
    *("Barcode", "Price / EU", "Included / EU", "Inventory On Hand: A", "Product: Handle", "Category: ID"),
    *(f"Metafield: a.b [{kind}]" for kind in ("money", "json", "date_time", "list.money", "rich_text_field")),
    *("Variant Metafield: . []", "Metafield: a.b [list.product_reference]", "A (product.metafields.a.b)"),
]
VALUES = [None, True, -1, 1.5, 10**30, [], {}, [None], [[]], [{}], {"nodes": 1}, {"edges": [1]}, *CELLS]
ID = "gid://shopify/Product/1"
VARIANT = {
    "id": "gid://shopify/ProductVariant/2",
    "title": "S",
    "price": "9.90",
    "selectedOptions": [{"name": "Size", "value": "S"}],
    "image": {"url": "a.jpg"},
    "inventoryItem": {"unitCost": {"amount": "1"}, "measurement": {"weight": {"value": 1, "unit": "GRAMS"}}},
    "unitPriceMeasurement": {"quantityValue": 1.5, "quantityUnit": "L"},
}
NODE = {
    "id": ID,
    "handle": "mug",
    "title": "Mug",
    "publishedAt": "2020-01-01",
    "seo": {"title": "A mug"},
    "options": [{"name": "Size", "values": ["S"]}],
}
CHILDREN = {
    "variants": VARIANT,
    "metafields": {"namespace": "a", "key": "b", "type": "list.money", "value": '[{"amount": "1"}]'},
    "media": {"id": "gid://shopify/MediaImage/3", "image": {"url": "a.jpg", "altText": "A"}},
    "collections": {"id": "gid://shopify/Collection/4", "handle": "cups", "title": "Cups"},
    "resourcePublicationsV2": {"publication": {"name": "Online Store"}, "publishDate": "2020-01-01"},
}
REST = {
    "id": 1,
    "handle": "mug",
    "tags": "a, b",
    "status": "active",
    "published_at": "2020-01-01",
    "options": [{"name": "Size", "values": ["S"]}],
    "images": [{"id": 3, "src": "a.jpg", "position": 1, "variant_ids": [2]}],
    "variants": [{"id": 2, "position": 1, "option1": "S", "price": "9.90", "weight": 1, "weight_unit": "kg"}],
}
CONNECTIONS = {name: {"nodes": [node], "pageInfo": {"hasNextPage": False}} for name, node in CHILDREN.items()}
DOCUMENTS = {
    "rest": [{"products": [REST], "count": 1}],
    "storefront": [json.loads(case("graphql-response/products.json").read_text())],
    "admin": [{"data": {"products": {"nodes": [NODE | CONNECTIONS]}}, "errors": []}] * 2,
    "bulk": [NODE, *(node | {"__parentId": ID} for node in CHILDREN.values())],
}


def table(name):
    return list(csv.reader(case(name).read_text().splitlines()))


COLLECTIONS = [["Handle", "Title", "Published", "Product: Handle"], ["gifts", "Gifts", "TRUE", "scarf"]]
TABLES = {
    "products": [table("variant-image/products_export_1.csv")],
    "equal options": [table("same-options-distinct-skus/import.csv")],
    "matrixify": [table("matrixify-columns/Products.csv"), COLLECTIONS],
    "commands": [table("matrixify-delete/Products.csv")],
    "inventory": [table("inventory-all-states/inventory_export_1.csv")],
    "both": [table(f"inventory-by-location/{name}_export_1.csv") for name in ("products", "inventory")],
}


def damage_table(rows, dice):
    row, column = dice.choice(rows[1:]), dice.randrange(len(rows[0]))
    match dice.randrange(7):
        case 0:
            rows[0][column] = dice.choice(HEADERS)
        case 1:
            for each in rows:
                each.append(dice.choice(HEADERS if each is rows[0] else CELLS))
        case 2:
            for each in rows:
                del each[column]
        case 3:
            rows.insert(dice.randint(1, len(rows)), list(dice.choice(rows)))
        case 4:
            row[column] = dice.choice(dice.choice(rows))
        case _:
            row[column] = dice.choice(CELLS)


def places_in(value):
    """Each container in a document, with each of its keys."""
    if isinstance(value, dict | list):
        for key in list(value) if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places_in(value[key])


def damage_documents(documents, dice):
    places = list(places_in(documents))
    (holder, key), (other, other_key) = dice.choice(places), dice.choice(places)
    match dice.randrange(5):
        case 0 if holder is not documents:
            del holder[key]
        case 1:
            holder[key] = copy.deepcopy(other[other_key])
        case 2 if isinstance(holder, list):
            holder.append(copy.deepcopy(holder[key]))
        case _:
            holder[key] = copy.deepcopy(dice.choice(VALUES))


def damage_bytes(content, dice):
    start = dice.randrange(len(content))
    end = dice.choice([start, start + 1, start + 20, len(content)])
    noise = dice.choice([b"", b'"', b",", b"\n", b"\\", b"\xff\xfe", b"\x00", dice.randbytes(3)])
    return content[:start] + noise + content[end:]


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def damaged_files(sample, dice):
    if sample in TABLES:
        tables = copy.deepcopy(TABLES[sample])
        for _ in range(dice.randint(0, 4)):
            damage_table(dice.choice(tables), dice)
        files = {f"{letter}.csv": as_csv(rows) for letter, rows in zip("ab", tables, strict=False)}
    else:
        documents = json.loads(json.dumps(DOCUMENTS[sample]))
        for _ in range(dice.randint(0, 3)):
            damage_documents(documents, dice)
        files = {"a.json": "\n".join(map(json.dumps, documents)).encode()}
    if dice.random() < 0.25:
        name = dice.choice(sorted(files))
        files[name] = damage_bytes(files[name], dice)
    return files


def gives_products(path):
    """Fail unless each reading is a sound product or says why there is none."""
    try:
        read = Read(path)
    except InputError as error:
        message = str(error)
    else:
        assert all(reason.strip() for reason in (*read.faults, *read.gaps))
        for product in read.products:
            assert Product.model_validate_json(product.to_json()).id == product.id
        return bool(read.products)
    assert any(name in message for name in (path.name, "a.csv", "b.csv", "a.json"))
    return False


@pytest.mark.parametrize("sample", [*TABLES, *DOCUMENTS])
def test_damaged_file_gives_products_or_a_clear_refusal(tmp_path, sample):
    outcomes = []
    for number in range(ROUNDS):
        folder = tmp_path / f"round-{number}"
        folder.mkdir()
        for name, content in damaged_files(sample, random.Random(f"{sample} {number}")).items():
            (folder / name).write_bytes(content)
        try:
            outcomes.append(gives_products(folder))
        except Exception as error:
            error.add_note(f"The files are in {folder}.")
            raise
    # Damage that is always fatal, or never, would test little.
    assert set(outcomes) == {True, False}


def test_damaged_workbook_gives_products_or_a_clear_refusal(tmp_path):
    products, collections = TABLES["matrixify"]
    path = write_workbook(tmp_path / "Export.xlsx", Products=products, Collections=collections)
    whole, dice = path.read_bytes(), random.Random(1)
    assert gives_products(path)
    for _ in range(15):
        path.write_bytes(damage_bytes(whole, dice))
        gives_products(path)
