import runpy
from importlib import import_module

import pandas as pd
import pytest
from helpers import ROOT

script = runpy.run_path(str(ROOT / "scripts" / "compare_annealer.py"))
SWITCHES = [setting for kind in script["DEVICES"].values() for setting in kind.values()]


@pytest.mark.parametrize("setting", SWITCHES)
def test_each_switch_changes_a_constant_of_the_annealer(setting):
    name, value = setting.split("=")
    file, constant = name.split(".")
    module = import_module(f"ffss.solver.{'' if file == 'anneal' else 'annealing.'}{file}")
    assert getattr(module, constant) != float(value)


def test_the_summary_is_in_percent_of_each_shops_own_value():
    runs = pd.MultiIndex.from_product([[0, 1], ["tight"], [5, 9]], names=["seed", "group", "size"])
    values = pd.DataFrame({"usual": [100, 1000, 100, 1000], "other": [101, 1030, 101, 1030]}, runs)
    # 1, 3, 1 and 3 percent: a mean of 2, with a standard error of 0.577 and t = 3.182.
    assert script["summary"](values).loc["other", "all"] == "+2.00 (+0.16 to +3.84)"
