"""What the paper printed: data to compare with, never results of ours."""

import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from ..model.labels import objective_label
from ..model.shop import Shop

DATA = Path(__file__).parent / "data"


def case_study() -> Shop:
    """The paper's shop: nine orders, and four stations of three machines. Times are hours."""
    table = pd.read_csv(DATA / "case_study.csv", index_col="order")
    stations, orders = ["S1", "S2", "S3", "S4"], table.drop(["machines", "setup"])
    shop = Shop(
        orders[stations],
        table.loc["machines", stations],
        due=orders["due"],
        setup=table.loc["setup", stations],
        batch=orders[[f"{station} batch" for station in stations]],
        stations=stations,
        name="the paper's case study",
    )
    shop.file, shop.unit = DATA / "case_study.csv", "hours"
    return shop


def facts() -> dict[str, Any]:
    """The published runs, settings, designs and conclusions."""
    return tomllib.loads((DATA / "paper.toml").read_text(encoding="utf-8"))


def runs() -> pd.DataFrame:
    """The twenty published runs of Tables 9 and 12, with the columns method and value."""
    printed = facts()
    tables = {"published, default": printed["table_9"], "published, tuned": printed["table_12"]}
    table = pd.DataFrame(tables).melt(var_name="method")
    table.attrs["label"] = objective_label(case_study(), "tardiness")
    return table


def chromosomes(table: int | None = None) -> pd.DataFrame:
    """Return the chromosomes that the paper prints, with their published values.

    Parameters
    ----------
    table
        The number of one table, from 3 to 7. By default, each distinct chromosome in the paper.
    """
    rows = pd.read_csv(DATA / "chromosomes.csv", dtype={"chromosome": str}, index_col="name")
    if table is None:
        return rows.drop_duplicates("chromosome")[["source", "chromosome", "value"]]
    return rows[rows["source"] == f"Table {table}"].drop(columns="source").dropna(axis=1)
