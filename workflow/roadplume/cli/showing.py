"""Results and warnings on the terminal."""

import sys
from collections.abc import Iterable, Sequence

import polars as pl
from rich import box
from rich.console import Console
from rich.table import Table

from roadplume import tables
from roadplume.carbon import ALL
from roadplume.graph.config import Config
from roadplume.graph.steps import STEPS
from roadplume.graph.trail import written
from roadplume.report.outline import PAGE

_MOST_ROWS = 24
_MOST_WARNINGS = 12


def number(value: float | None) -> str:
    if value is None:
        return ""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e7 else f"{value:#.3g}".rstrip(".")


def table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Text stays as it is, and no number is cut to fit the terminal."""
    grid = Table(*header, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for row in rows:
        grid.add_row(*(number(x) if x is None or isinstance(x, float) else str(x) for x in row))
    print(f"\n{title}")
    Console(markup=False, emoji=False, highlight=False, width=200).print(grid)


def _interval(row: dict[str, float | None]) -> str:
    return "" if row["ci_low"] is None else f"{number(row['ci_low'])} to {number(row['ci_high'])}"


def results(config: Config) -> None:
    for name in config.studies:
        path = written(STEPS["summary"], "summary.csv", study=name)
        summary = tables.read_csv(path, "summary")
        rows = summary.filter(pl.col("unit").str.ends_with("/kg"), pl.col("species") != "CO2")
        rows = rows if len(rows) else summary
        rows = (
            rows.filter(pl.col("group") == ALL) if len(rows) > _MOST_ROWS and ALL in rows["group"] else rows
        )
        header = ["group", "species", "unit", "n", "mean", "95 % interval", "pooled"]
        body = [[*(row[key] for key in header[:5]), _interval(row), row["pooled"]] for row in rows.to_dicts()]
        if rows["pooled_other_baseline"].is_not_null().any():
            header.append(
                "pooled, recentred" if rows["baseline"][0] == "paper" else "pooled, paper's baseline"
            )
            body = [[*line, other] for line, other in zip(body, rows["pooled_other_baseline"], strict=True)]
        table(f"Study {name} ({path})", header, body[:_MOST_ROWS])
        if len(body) > _MOST_ROWS:
            print(f"and {len(body) - _MOST_ROWS} more rows")
        if balances := sorted(set(rows["carbon_species"].drop_nulls())):
            print(f"Carbon balance: {'; '.join(balances)}")
        for note in rows["ci_note"].drop_nulls().unique(maintain_order=True).head(3):
            print(f"Intervals: {note}")
    for name in config.inventories:
        path = written(STEPS["inventory"], f"{name}.csv", inventory=name)
        totals = tables.read_csv(path, "inventory").to_dicts()
        body = [[r["species"], r["unit"], r["total"], _interval(r), r["total_pooled"]] for r in totals]
        table(
            f"Inventory {name} ({path})", ["species", "unit", "total", "95 % interval", "from pooled"], body
        )


def warnings(texts: Iterable[str]) -> None:
    distinct = list(dict.fromkeys(texts))
    sys.stdout.flush()
    if distinct:
        print(file=sys.stderr)
    for text in distinct[:_MOST_WARNINGS]:
        print(f"warning: {text}", file=sys.stderr)
    if len(distinct) > _MOST_WARNINGS:
        print(f"and {len(distinct) - _MOST_WARNINGS} more warnings, in the report", file=sys.stderr)


def report() -> None:
    print(f"\nThe report is {PAGE}")
