"""What `make` runs around the example: `python -m roadplume.cli.example write` and `compare`."""

import typer

from roadplume import files
from roadplume.cli import showing
from roadplume.simulate import example

app = typer.Typer(add_completion=False)


@app.command()
def write() -> None:
    """Write the simulated raw files into data/."""
    files.keep_receipts()
    example.write()


@app.command()
def compare() -> None:
    """Print the results beside the simulated truth."""
    keys = ["study", "group", "species", "unit", "statistic", "result", "value"]
    rows = [
        [*(row[key] for key in keys), f"{row['difference']:+.1%}"] for row in example.comparison().to_dicts()
    ]
    showing.table(
        "The example's data are simulated. Its results beside the truth:",
        [*keys[:-1], "simulated truth", "difference"],
        rows,
    )


if __name__ == "__main__":
    app()
