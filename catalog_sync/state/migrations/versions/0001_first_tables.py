"""What jobs remember, and what runs work on."""

from alembic import op
from sqlalchemy import JSON, Boolean, Column, DateTime, Index, Integer, Text

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "links",
        Column("source", Text, primary_key=True),
        Column("target", Text, primary_key=True),
        Column("source_id", Text, primary_key=True),
        Column("job", Text, primary_key=True),
        Column("origin_id", Text, nullable=False),
        Column("target_id", Text, nullable=False),
        Column("variant_ids", JSON, nullable=False),
        Column("archived", Boolean, nullable=False),
        Column("seal", Text),
        Index("links_by_target_id", "source", "target", "target_id"),
        Index("links_by_origin_id", "job", "origin_id"),
    )
    op.create_table(
        "baselines",
        Column("job", Text, primary_key=True),
        Column("target", Text, primary_key=True),
        Column("target_id", Text, primary_key=True),
        Column("baseline", Text, nullable=False),
    )
    op.create_table(
        "cursors",
        Column("job", Text, primary_key=True),
        Column("setup", Text, nullable=False),
        Column("read_at", DateTime(timezone=True), nullable=False),
        Column("listed_at", DateTime(timezone=True), nullable=False),
        Column("whole_at", DateTime(timezone=True), nullable=False),
    )
    op.create_table(
        "due",
        Column("job", Text, primary_key=True),
        Column("origin_id", Text, primary_key=True),
        Column("at", DateTime(timezone=True), nullable=False),
    )
    op.create_table(
        "runs",
        Column("id", Text, primary_key=True),
        Column("job", Text, nullable=False),
        Column("target", Text, nullable=False),
        Column("mode", Text, nullable=False),
        Column("options", JSON, nullable=False),
        Column("status", Text, nullable=False),
        Column("started_at", DateTime(timezone=True), nullable=False),
        Column("finished_at", DateTime(timezone=True)),
        Column("error", Text),
        Column("extent", JSON, nullable=False),
        Column("is_planned", Boolean, nullable=False),
        Column("reads", Integer, nullable=False),
        Column("writes", Integer, nullable=False),
        Column("summary", Text),
        Column("detail", Text, nullable=False),
        Index("runs_by_job", "job", "started_at"),
    )
    op.create_table(
        "items",
        Column("run_id", Text, primary_key=True),
        Column("batch", Integer, primary_key=True, autoincrement=False),
        Column("position", Integer, primary_key=True, autoincrement=False),
        Column("origin_id", Text, nullable=False),
        Column("source_id", Text, nullable=False),
        Column("target_id", Text, nullable=False),
        Column("label", Text, nullable=False),
        Column("is_read", Boolean, nullable=False),
        Column("is_excluded", Boolean, nullable=False),
        Column("is_bystander", Boolean, nullable=False),
        Column("variants", Integer, nullable=False),
        Column("progress", Text, nullable=False),
        Column("outcome", Text),
        Column("due_at", DateTime(timezone=True)),
        Column("notes", JSON, nullable=False),
        Column("losses", Text, nullable=False),
        Column("moves", Text, nullable=False),
        Column("fingerprint", Text),
        Column("product", Text),
        Column("as_read", Text),
        Column("step", Text),
        Column("undo", Text),
        Index("items_by_origin_id", "run_id", "origin_id"),
        Index("items_by_target_id", "run_id", "target_id"),
    )
    op.create_table(
        "asked",
        Column("run_id", Text, primary_key=True),
        Column("origin_id", Text, primary_key=True),
    )
    op.create_table(
        "claims",
        Column("keeper", Text, nullable=False),
        Column("claim", Text, nullable=False),
        Column("origin_id", Text, nullable=False),
        Column("source_id", Text, nullable=False),
        Index("claims_by_claim", "keeper", "claim"),
        Index("claims_by_origin_id", "keeper", "origin_id"),
    )
    op.create_table(
        "redirects",
        Column("run_id", Text, primary_key=True),
        Column("old", Text, primary_key=True),
        Column("new", Text, nullable=False),
        Column("obstacle", Text),
    )
