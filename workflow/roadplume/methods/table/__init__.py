"""Rows of remote-sensing ratios, or of finished factors."""

from roadplume.methods.method import Method
from roadplume.methods.table import settings, steps

METHOD = Method(
    settings.Table,
    steps.table_rows,
    "table of observations",
    words=lambda _: ["Each row of a table is an observation."],
)
