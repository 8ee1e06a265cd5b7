"""Links, baselines, runs, and a run's items and claims."""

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
        Column("target_id", Text, nullable=False),
        Column("variant_ids", JSON, nullable=False),
        Column("archived", Boolean, nullable=False),
        Index("links_by_target_id", "source", "target", "target_id"),
    )
    op.create_table(
        "baselines",
        Column("job", Text, primary_key=True),
        Column("target", Text, primary_key=True),
        Column("target_id", Text, primary_key=True),
        Column("baseline", Text, nullable=False),
    )
    op.create_table(
        "runs",
        Column("id", Text, primary_key=True),
        Column("job", Text, nullable=False),
        Column("mode", Text, nullable=False),
        Column("options", JSON, nullable=False),
        Column("status", Text, nullable=False),
        Column("started_at", DateTime(timezone=True), nullable=False),
        Column("finished_at", DateTime(timezone=True)),
        Column("error", Text),
        Column("gaps", JSON, nullable=False),
        Column("reads", Integer, nullable=False),
        Column("writes", Integer, nullable=False),
    )
    op.create_table(
        "items",
        Column("run_id", Text, primary_key=True),
        Column("position", Integer, primary_key=True, autoincrement=False),
        Column("batch", Integer, nullable=False),
        Column("source_id", Text, nullable=False),
        Column("target_id", Text, nullable=False),
        Column("label", Text, nullable=False),
        Column("in_source", Boolean, nullable=False),
        Column("variants", Integer, nullable=False),
        Column("progress", Text, nullable=False),
        Column("outcome", Text),
        Column("notes", JSON, nullable=False),
        Column("losses", JSON, nullable=False),
        Column("product", Text),
        Column("step", Text),
        Index("items_by_batch", "run_id", "batch"),
        Index("items_by_source_id", "run_id", "source_id"),
        Index("items_by_target_id", "run_id", "target_id"),
    )
    op.create_table(
        "claims",
        Column("run_id", Text, nullable=False),
        Column("claim", Text, nullable=False),
        Column("source_id", Text, nullable=False),
        Index("claims_by_claim", "run_id", "claim"),
    )
