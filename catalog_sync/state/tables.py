"""The schema. A change to it needs a migration, and a test compares the two.

An origin is a product of the source. It is one item, or several if the job splits it.
"""

from sqlalchemy import JSON, Boolean, Column, Index, Integer, MetaData, Table, Text, false

from catalog_sync.state.columns import AnyText, Moment

metadata = MetaData()

links = Table(
    "links",
    metadata,
    Column("source", Text, primary_key=True),
    Column("target", Text, primary_key=True),
    Column("source_id", AnyText, primary_key=True),
    Column("job", Text, primary_key=True),
    Column("origin_id", AnyText, nullable=False),
    Column("target_id", AnyText, nullable=False),
    Column("variant_ids", JSON, nullable=False),
    Column("archived", Boolean, nullable=False),
    Column("seal", Text),
    Index("links_by_target_id", "source", "target", "target_id"),
    Index("links_by_origin_id", "job", "origin_id"),
)

baselines = Table(
    "baselines",
    metadata,
    Column("job", Text, primary_key=True),
    Column("target", Text, primary_key=True),
    Column("target_id", AnyText, primary_key=True),
    Column("baseline", Text, nullable=False),
)

addresses = Table(
    "addresses",
    metadata,
    Column("connection", Text, primary_key=True),
    Column("partner", Text, primary_key=True),
    Column("address", Text, nullable=False),
)

pending_stock = Table(
    "pending_stock",
    metadata,
    Column("target", Text, primary_key=True),
    Column("claim", AnyText, primary_key=True),
    Column("stock", Text, nullable=False),
)

cursors = Table(
    "cursors",
    metadata,
    Column("job", Text, primary_key=True),
    Column("setup", Text, nullable=False),
    Column("read_at", Moment, nullable=False),
    Column("listed_at", Moment, nullable=False),
    Column("whole_at", Moment, nullable=False),
)

due = Table(
    "due",
    metadata,
    Column("job", Text, primary_key=True),
    Column("origin_id", AnyText, primary_key=True),
    Column("at", Moment, nullable=False),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Text, primary_key=True),
    Column("job", Text, nullable=False),
    Column("target", Text, nullable=False),
    Column("mode", Text, nullable=False),
    Column("options", JSON, nullable=False),
    Column("status", Text, nullable=False),
    Column("started_at", Moment, nullable=False),
    Column("finished_at", Moment),
    Column("error", AnyText),
    Column("extent", JSON, nullable=False),
    Column("is_planned", Boolean, nullable=False),
    Column("reads", Integer, nullable=False),
    Column("writes", Integer, nullable=False),
    Column("summary", Text),
    Column("detail", Text, nullable=False),
    Index("runs_by_job", "job", "started_at"),
)

items = Table(
    "items",
    metadata,
    Column("run_id", Text, primary_key=True),
    Column("batch", Integer, primary_key=True, autoincrement=False),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("origin_id", AnyText, nullable=False),
    Column("source_id", AnyText, nullable=False),
    Column("target_id", AnyText, nullable=False),
    Column("label", AnyText, nullable=False),
    Column("is_read", Boolean, nullable=False),
    Column("is_excluded", Boolean, nullable=False),
    Column("is_bystander", Boolean, nullable=False),
    Column("variants", Integer, nullable=False),
    Column("progress", Text, nullable=False),
    Column("outcome", Text),
    Column("due_at", Moment),
    Column("notes", JSON, nullable=False),
    Column("losses", Text, nullable=False),
    Column("moves", Text, nullable=False),
    Column("fingerprint", Text),
    Column("product", Text),
    Column("as_read", Text),
    Column("step", Text),
    Column("undo", Text),
    Column("goes_off_sale", Boolean, nullable=False, server_default=false()),
    Column("variants_off_sale", Integer, nullable=False, server_default="0"),
    Index("items_by_origin_id", "run_id", "origin_id"),
    Index("items_by_target_id", "run_id", "target_id"),
)

asked = Table(
    "asked",
    metadata,
    Column("run_id", Text, primary_key=True),
    Column("origin_id", AnyText, primary_key=True),
)

claims = Table(
    "claims",
    metadata,
    Column("keeper", Text, nullable=False),
    Column("claim", AnyText, nullable=False),
    Column("origin_id", AnyText, nullable=False),
    Column("source_id", AnyText, nullable=False),
    Index("claims_by_claim", "keeper", "claim"),
    Index("claims_by_origin_id", "keeper", "origin_id"),
)

redirects = Table(
    "redirects",
    metadata,
    Column("run_id", Text, primary_key=True),
    Column("old", AnyText, primary_key=True),
    Column("new", AnyText, nullable=False),
    Column("obstacle", AnyText),
)
