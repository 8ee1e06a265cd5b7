"""Add the shops' addresses, the counts of SKUs that are moving, and what each item takes off sale."""

from alembic import op
from sqlalchemy import Boolean, Column, Integer, Text, false, text

revision = "0002"
down_revision = "0001"

_LAST_TARGETS = """
    SELECT pairs.source, pairs.target, runs.target AS address
    FROM (SELECT DISTINCT source, target, job FROM links) AS pairs JOIN runs ON runs.job = pairs.job
    WHERE runs.writes > 0 ORDER BY runs.started_at
"""


def upgrade() -> None:
    addresses = op.create_table(
        "addresses",
        Column("connection", Text, primary_key=True),
        Column("partner", Text, primary_key=True),
        Column("address", Text, nullable=False),
    )
    op.create_table(
        "pending_stock",
        Column("target", Text, primary_key=True),
        Column("claim", Text, primary_key=True),
        Column("stock", Text, nullable=False),
    )
    op.add_column("items", Column("goes_off_sale", Boolean, nullable=False, server_default=false()))
    op.add_column("items", Column("variants_off_sale", Integer, nullable=False, server_default="0"))
    # Runs have always recorded their target. A source's address is learnt by the next run.
    latest = {(row.target, row.source): row.address for row in op.get_bind().execute(text(_LAST_TARGETS))}
    rows = [
        {"connection": target, "partner": source, "address": address}
        for (target, source), address in latest.items()
        if "://" in address
    ]
    op.bulk_insert(addresses, rows)
