import json

import pytest

from catalog_sync.errors import InputError
from catalog_sync.pipeline.files.inspect import inspect_file
from catalog_sync.pipeline.files.options import FileOptions
from tests.files import Read, write_workbook, write_zip

SHOPWARE_ORDER = {"orderNumber": "1", "lineItems": [{"payload": {"productNumber": "MUG"}}]}
ORDER_WITH_PRODUCT_DATA = {"id": "1", "lineItems": [{"productType": {"typeId": "product-type"}, "slug": {}}]}
FILES = {
    "WooCommerce product export": "ID,Type,SKU,Name,Regular price\n1,simple,MUG,Mug,9\n",
    "Magento product export": "sku;store_view_code;attribute_set_code;name\nMUG;;Default;Mug\n",
    "commercetools CSV export. Of commercetools, only JSON": "productType,variantId,sku\ncups,1,MUG\n",
    "list of orders. Export the products": "id;order_number;order_date_time\n1;1001;2024-01-01\n",
    "list of customers": "id;customer_number;email\n1;2;a@example.com\n",
    "products from WooCommerce": [{"id": 1, "permalink": "x", "regular_price": "9"}],
    "products from Magento": {"items": [{"sku": "MUG", "attribute_set_id": 4}]},
    "orders or carts": {"total": 1, "data": [SHOPWARE_ORDER]},
    "orders or carts. Export": {"results": [ORDER_WITH_PRODUCT_DATA]},
    "categories without their products": {"results": [{"id": "c", "slug": {}, "ancestors": []}]},
    'error response in place of products ("Token expired")': {"errors": [{"detail": "Token expired"}]},
    'error response in place of products ("invalid_token")': {"statusCode": 401, "message": "invalid_token"},
    "Postman collection": {"info": {"_postman_id": "1"}, "item": []},
    "asks for a login": '<!DOCTYPE html>\n<html><form><input type="password"></form></html>',
    "a web page. Download": "<html><body>Bad gateway</body></html>",
    "XML, which is not read": '<?xml version="1.0"?><rss/>',
    "with its HTTP headers": 'HTTP/1.1 200 OK\r\nServer: x\r\n\r\n{"data": []}',
    "inside a JSON string": json.dumps(json.dumps({"data": []})),
    "as Python prints it": "{'data': []}",
    "Markdown fence": '```json\n{"data": []}\n```',
    "a comment before it": '// products\n{"data": []}',
    "canonical file that was reformatted": json.dumps({"format": "catalog-sync", "version": 1}, indent=2),
    "a PDF document": b"%PDF-1.7\n",
    "Excel workbook in the old format": b"\xd0\xcf\x11\xe0\xa1\xb1",
    "an image": b"\x89PNG\r\n",
}


def refusal(read, *arguments):
    with pytest.raises(InputError) as raised:
        read(*arguments)
    return str(raised.value)


@pytest.mark.parametrize("what", FILES)
def test_refusal_says_what_the_file_seems_to_be_whichever_platform_was_expected(tmp_path, what):
    content, path = FILES[what], tmp_path / "export.txt"
    text = content if isinstance(content, str | bytes) else json.dumps(content)
    path.write_bytes(text.encode() if isinstance(text, str) else text)
    assert what in refusal(inspect_file, path, FileOptions())
    for platform in ("shopware", "commercetools", "canonical"):
        assert what in refusal(Read, path, platform)


def test_workbook_and_archive_are_told_by_what_they_hold(tmp_path):
    book = write_workbook(tmp_path / "a.xlsx", Sheet=[["SKU", "Regular price"], ["MUG", 9]])
    assert "a.xlsx seems to be a WooCommerce" in refusal(inspect_file, book, FileOptions())
    archive = write_zip(tmp_path / "a.zip", {"a.txt": "Hello", "b.csv": FILES["list of customers"]})
    assert "b.csv seems to be a list of customers" in refusal(inspect_file, archive, FileOptions())
    letter = write_zip(tmp_path / "a.docx", {"word/document.xml": ""})
    assert "is a Word document" in refusal(inspect_file, letter, FileOptions())


@pytest.mark.parametrize("platform", ["shopware", "commercetools", "canonical"])
def test_file_of_another_of_our_platforms_names_the_platform_to_set(tmp_path, platform):
    (tmp_path / "a.csv").write_text("Handle,Title,Variant Price\nmug,Mug,9\n")
    assert 'Set platform = "shopify"' in refusal(Read, tmp_path / "a.csv", platform)


def test_damaged_product_file_is_not_taken_for_something_else(tmp_path):
    (tmp_path / "a.json").write_text('{"data": [{"productNumber": "MUG", "errors": 1}, {"productNu')
    assert "ends in the middle of its data" in refusal(Read, tmp_path / "a.json", "shopware")


def test_json_that_powershell_flattened_is_refused_and_its_wrapped_list_is_read(tmp_path):
    path, row = tmp_path / "a.json", {"productNumber": "MUG", "name": "Mug"}
    path.write_text(json.dumps({"data": [row | {"tax": "@{id=1; taxRate=19}"}]}), "utf-16")
    assert "ConvertTo-Json -Depth 100" in refusal(Read, path, "shopware")
    path.write_text(json.dumps({"value": [row], "Count": 1}), "utf-16")
    assert Read(path, "shopware").variant.sku == "MUG"
