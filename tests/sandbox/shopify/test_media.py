from tests.sandbox.shopify.admin import sized

FRONT, BACK = ({"originalSource": f"https://img.example/{name}.png?w=1"} for name in ("front", "back"))


def media(admin, product, selection="id"):
    return admin.product(product, f"media(first: 9) {{ nodes {{ {selection} }} }}")["media"]["nodes"]


def test_image_has_no_url_until_it_is_ready_and_then_not_that_of_its_source(admin):
    product = admin.set_product(files=[FRONT])
    selection = "status ... on MediaImage { image { url } }"
    assert media(admin, product, selection) == [{"status": "PROCESSING", "image": None}]
    (ready,) = media(admin, product, selection)
    assert ready["status"] == "READY"
    assert ready["image"]["url"].startswith("https://cdn.shopify.example/")


def test_unreachable_source_is_accepted_and_fails_later(admin):
    product = admin.set_product(files=[{"originalSource": "https://img.example/sandbox-unreachable.png"}])
    admin.time += 1
    failed = {"status": "FAILED", "mediaErrors": [{"code": "IMAGE_DOWNLOAD_FAILURE"}]}
    assert media(admin, product, "status mediaErrors { code }") == [failed]


def test_source_sent_again_is_stored_again_but_an_id_is_not(admin):
    product = admin.set_product(files=[FRONT])
    admin.set_product(product["id"], files=media(admin, product))
    assert len(admin.ids("files")) == 1
    admin.set_product(product["id"], files=[FRONT])
    assert len(admin.ids("files")) == 2
    assert len(admin.ids("files", query="filename:front.png")) == 1


def test_taken_filename_is_refused_or_replaced_on_request(admin):
    admin.do("fileCreate", files=[FRONT])
    again = {**BACK, "filename": "front.png"}
    assert admin.refusals("fileCreate", files=[{**again, "duplicateResolutionMode": "RAISE_ERROR"}]) == [
        "FILENAME_ALREADY_EXISTS"
    ]
    admin.do("fileCreate", files=[{**again, "duplicateResolutionMode": "REPLACE"}])
    assert len(admin.ids("files")) == 1


def test_variant_loses_an_image_that_its_product_loses(admin):
    product = admin.set_product(files=[FRONT, BACK], **sized({"size": "S", "file": BACK}))
    front, back = media(admin, product)
    shown = "media(first: 1) { nodes { id } }"
    assert admin.nodes("productVariants", shown) == [{"media": {"nodes": [back]}}]
    admin.set_product(product["id"], files=[front])
    assert admin.nodes("productVariants", shown) == [{"media": {"nodes": []}}]


def test_file_can_be_updated_only_when_ready(admin):
    product = admin.set_product()
    (file,) = admin.do("fileCreate", "files { id }", files=[FRONT])["files"]
    update = [{**file, "alt": "Front", "referencesToAdd": [product["id"]]}]
    assert admin.refusals("fileUpdate", files=update) == ["NON_READY_STATE"]
    admin.do("fileUpdate", files=update)
    assert media(admin, product, "alt") == [{"alt": "Front"}]
    admin.do("fileDelete", fileIds=[file["id"]])
    assert media(admin, product) == []


def test_media_are_reordered_in_a_job(admin):
    product = admin.set_product(files=[FRONT, BACK])
    front, back = media(admin, product)
    job = admin.do(
        "productReorderMedia", "job { id }", id=product["id"], moves=[{**back, "newPosition": "0"}]
    )
    assert media(admin, product) == [front, back]
    assert admin.get("job", "done", **job["job"]) == {"done": True}
    assert media(admin, product) == [back, front]


def test_deleted_product_takes_the_files_that_only_it_shows(admin):
    product = admin.set_product(files=[FRONT, BACK])
    front, _ = media(admin, product)
    admin.set_product(files=[front])
    admin.do("productDelete", input={"id": product["id"]})
    assert admin.nodes("files") == [front]
