"""What the paper printed: data to compare with, never results of ours."""

import tomllib
from pathlib import Path
from typing import Any

import pandas as pd

from ..files.reading import read
from ..model.shop import Shop

DATA = Path(__file__).parent / "data"


def case_study() -> Shop:
    """The paper's shop: nine orders, and four stations of three machines. Times are hours."""
    shop = read(DATA / "case_study.csv")
    shop.name = "the paper's case study"
    shop.notices = ()  # some batch times exceed their operations, but that is how they are printed
    return shop


def facts() -> dict[str, Any]:
    """The published runs, settings, designs and conclusions."""
    return tomllib.loads((DATA / "paper.toml").read_text(encoding="utf-8"))


def runs() -> pd.DataFrame:
    """The twenty published runs of Tables 9 and 12, with the columns method and value."""
    printed = facts()
    tables = {"published, default": printed["table_9"], "published, tuned": printed["table_12"]}
    return pd.DataFrame(tables).melt(var_name="method")


def chromosomes(table: int | None = None) -> pd.DataFrame:
    """The printed chromosomes of one of Tables 3 to 7, or each distinct one in the paper."""
    rows = pd.read_csv(DATA / "chromosomes.csv", dtype={"chromosome": str}, index_col="name")
    if table is None:
        return rows.drop_duplicates("chromosome")[["source", "chromosome", "value"]]
    return rows[rows["source"] == f"Table {table}"].drop(columns="source").dropna(axis=1)
