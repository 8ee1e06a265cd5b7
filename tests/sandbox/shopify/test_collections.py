def create(admin, title="Kitchen", **inclusion):
    """Only the older form of the input makes a collection that is empty."""
    values = {"title": title, "sources": [{"source": {"title": title, "inclusion": inclusion}}]}
    form = {"collection": values} if inclusion else {"input": {"title": title}}
    return admin.do("collectionCreate", "collection { id sources { id } }", **form)["collection"]


def members(admin, collection):
    found = admin.get("collection", "products(first: 9) { nodes { title } }", id=collection["id"])
    return [product["title"] for product in found["products"]["nodes"]]


def test_selections_change_in_a_job(admin):
    mug, jug = (admin.set_product(title=title)["id"] for title in ("Mug", "Jug"))
    collection = create(admin, selections=[{"productId": mug}])
    inclusion = {"selectionsToAdd": [{"productId": jug}], "selectionsToRemove": [{"productId": mug}]}
    update = {"condition": {**collection["sources"][0], "inclusion": inclusion}}
    job = admin.do(
        "collectionUpdate", "job { id }", collection={"id": collection["id"], "sourcesToUpdate": [update]}
    )
    assert members(admin, collection) == ["Mug"]
    admin.get("job", "done", **job["job"])
    assert members(admin, collection) == ["Jug"]


def test_product_set_replaces_the_collections_of_a_product(admin):
    kitchen, sale = create(admin), create(admin, "Sale")
    product = admin.set_product(collections=[kitchen["id"]])
    admin.set_product(product["id"], collections=[sale["id"]])
    assert (members(admin, kitchen), members(admin, sale)) == ([], ["Mug"])
    admin.do("productUpdate", product={"id": product["id"], "collectionsToJoin": [kitchen["id"]]})
    assert (members(admin, kitchen), members(admin, sale)) == (["Mug"], ["Mug"])


def test_condition_follows_the_tags(admin):
    condition = {"productTag": {"relation": "TAGGED_WITH", "matchType": "ANY", "values": ["sale"]}}
    collection = create(admin, conditions=[condition])
    product = admin.set_product(tags=["Sale"])
    assert members(admin, collection) == ["Mug"]
    assert admin.product(product, f'inCollection(id: "{collection["id"]}")') == {"inCollection": True}
    admin.set_product(product["id"], tags=[])
    assert members(admin, collection) == []


def test_deletion_on_either_side_ends_the_membership(admin):
    collection = create(admin)
    mug, jug = (admin.set_product(title=title, collections=[collection["id"]]) for title in ("Mug", "Jug"))
    admin.do("productDelete", input={"id": mug["id"]})
    assert members(admin, collection) == ["Jug"]
    admin.do("collectionDelete", input={"id": collection["id"]})
    assert admin.product(jug, "collections(first: 1) { nodes { id } }") == {"collections": {"nodes": []}}


def test_repeated_title_gets_a_numbered_handle_and_a_repeated_handle_is_refused(admin):
    create(admin)
    second = create(admin)
    assert admin.get("collectionByIdentifier", "id", identifier={"handle": "kitchen-1"}) == {
        "id": second["id"]
    }
    assert admin.refusals("collectionCreate", input={"title": "Other", "handle": "Kitchen"}) == ["handle"]


def test_a_collection_needs_a_source_that_includes_something(admin):
    assert admin.refusals("collectionCreate", collection={"title": "Sale"}) == ["sources"]
    empty = {"title": "Sale", "sources": [{"source": {"title": "Sale", "inclusion": {"selections": []}}}]}
    assert admin.refusals("collectionCreate", collection=empty) == ["sources.0.source.inclusion"]


def test_conditions_show_in_the_sources_and_not_as_a_rule_set(admin):
    condition = {"productTag": {"relation": "TAGGED_WITH", "matchType": "ANY", "values": ["sale"]}}
    collection = create(admin, conditions=[condition])

    assert admin.get("collection", "ruleSet { __typename }", id=collection["id"]) == {"ruleSet": None}
    joining = {"title": "Mug", "collections": [collection["id"]]}
    assert admin.refusals("productSet", input=joining) == ["INVALID_INPUT"]
