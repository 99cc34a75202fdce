"""The committed files agree with each other."""

import re
import sys
import tomllib
from importlib.metadata import distributions

import nbformat
import pandas as pd
import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from packaging.utils import canonicalize_name

from ffss.pipeline import notebooks
from ffss.study.fingerprint import module_files

PYPROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
PROJECT = PYPROJECT["project"]
NOTEBOOKS = list(notebooks.by_number().values())


def test_the_conda_environment_agrees_with_pyproject():
    environment = yaml.safe_load((ROOT / "environment.yml").read_text())
    *conda, pip = environment["dependencies"]
    tools = [f"python{PROJECT['requires-python']}", "pip", "-e ."]
    conda = [re.sub("-base|-core", "", line) for line in conda]  # conda-forge's smaller packages
    everywhere = [line for line in PROJECT["dependencies"] if ";" not in line]
    assert sorted(conda + pip["pip"]) == sorted(everywhere + tools)
    assert environment["channels"][0] == "conda-forge"


@pytest.mark.parametrize("system, machine", [("linux", "x86_64"), ("darwin", "x86_64")])
def test_the_constraints_pin_every_requirement_once(system, machine):
    def there(lines):
        place = {"sys_platform": system, "platform_machine": machine}
        return [r for r in map(Requirement, lines) if not r.marker or r.marker.evaluate(place)]

    lines = (ROOT / "constraints.txt").read_text().splitlines()[1:]
    versions = {canonicalize_name(pin.name): str(pin.specifier)[2:] for pin in there(lines)}
    assert len(versions) == len(there(lines)) and all("==" in line.split()[0] for line in lines)
    for group in PROJECT["dependencies"], *PROJECT["optional-dependencies"].values():
        for wanted in there(group):
            assert versions[canonicalize_name(wanted.name)] in wanted.specifier
    assert set(PYPROJECT["tool"]["uv"]["constraint-dependencies"]) <= set(lines)


def test_the_pins_install_on_the_oldest_python_that_we_claim():
    oldest = re.match(r">=([\d.]+)", PROJECT["requires-python"])[1]
    pins = (ROOT / "constraints.txt").read_text().split()
    pinned = [found for found in distributions() if f"{found.name}=={found.version}" in pins]
    needs = {found.name: found.metadata.get("Requires-Python", "") for found in pinned}
    assert needs and not [name for name in needs if oldest not in SpecifierSet(needs[name])]


def test_every_package_that_we_import_is_declared():
    groups = PROJECT["dependencies"], *PROJECT["optional-dependencies"].values()
    declared = {canonicalize_name(Requirement(line).name) for group in groups for line in group}
    sources = [path.read_text(encoding="utf-8") for path in module_files().values()]
    for path in NOTEBOOKS:
        sources += [c.source for c in nbformat.read(path, 4).cells if c.cell_type == "code"]
    imported = re.findall(r"^ *(?:from (\w+)[\w.]* import|import (\w+))", "\n".join(sources), re.M)
    modules = {one or other for one, other in imported} - {"ffss", *sys.stdlib_module_names}
    assert set(map(canonicalize_name, modules)) - declared == set()


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_committed_notebooks_are_executed_and_clean(path):
    book = nbformat.read(path, 4)
    nbformat.validate(book)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert set(book.metadata) == {"kernelspec", "language_info"}
    for output in (output for cell in code for output in cell.outputs):
        assert output.output_type in ("display_data", "execute_result")
        words = " ".join(str(v) for kind, v in output.data.items() if kind != "image/png")
        assert not re.search(r"/(tmp|home|root|Users)/|\d\d:\d\d:\d\d|it/s|Warning|model_id", words)
    if path.name < "10":
        assert "**You will learn**" in book.cells[0].source
        prose = "\n".join(cell.source for cell in book.cells if cell.cell_type == "markdown")
        assert len(re.findall(r"^\d\. ", prose.partition("## Exercises")[2], re.MULTILINE)) >= 2


def test_the_pipeline_knows_every_notebook():
    assert {path.stem for path in NOTEBOOKS} <= set(notebooks.ORIGINALS)


def test_the_readmes_verdict_is_the_computed_one():
    def table(name, key):
        return pd.read_csv(ROOT / f"results/{name}.csv", index_col=key)

    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    top = nbformat.read(ROOT / "notebooks/08_verdict.ipynb", 4).cells[1].outputs[0]
    lines = top.metadata["verdict"]
    points = top.data["text/markdown"].partition("\n\n")[2]
    assert lines[0] in readme.partition("```")[0] and points in readme
    assert all(line in points for line in lines[1:])
    for sentence in re.split(r"(?<=\.) ", " ".join(lines)):
        assert len(re.findall(r"\d[\d,.]*", sentence)) <= 2, sentence
    assert "cannot tell" not in set(table("verdict", "claim")["verdict"])

    means = table("many_runs", "runs of").filter(like="ours", axis=0)
    assert all(means["high"] - means["mean"] <= 0.05)
    assert all(f"{mean:.2f}" in points for mean in means["mean"])
    default, tuned = table("tuning_at_equal_work", "method")["mean"]
    assert f"{tuned - default:.2f} hours worse" in points
    findings = table("findings", "claim")["verdict"]
    for claim in [
        "Run for run, P 24 did better than P 6",
        "With 600 evaluations, P 6 did better than P 24",
        "Run for run, the neighbourhood step lowers T",
        "With 280 evaluations, GATS without neighbours did better than GATS",
        "With 2,800 evaluations, GATS without neighbours did better than GATS",
        "With 280 evaluations, random single sequences did better than GATS",
        "No single sequence has T = 0, so only the other methods can reach it",
    ]:
        assert findings[claim] == "holds"
    confirmed = table("further_confirmation", "method")
    assert confirmed["mean"].idxmin() == "descent from EDD"
    assert confirmed["high"]["our choice"] < confirmed["low"].filter(like="paper").min()


def test_every_table_and_figure_has_a_heading_and_a_row_in_the_papers_order():
    order = "T1 T2 T3 T4 T5 T6 T7 T8 T9 F1 T10 F2 F3 T11 F4 F5 T12 F6"
    cells = [cell for path in NOTEBOOKS[:7] for cell in nbformat.read(path, 4).cells]
    prose = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    gallery = (ROOT / "results/README.md").read_text(encoding="utf-8")
    for text in prose, gallery:
        found = re.findall(r"^(?:#+|\|) (T|F)(?:able|igure) (\d+)[: ]", text, re.MULTILINE)
        assert " ".join(map("".join, found)) == order


def test_links_lead_somewhere():
    pages = [ROOT / "README.md", ROOT / "results/README.md", *(ROOT / "docs").glob("*.md")]
    for path in pages + NOTEBOOKS:
        for target in re.findall(r"\]\(<?([\w./-]+)[)#>]", path.read_text(encoding="utf-8")):
            assert (path.parent / target).exists(), (path.name, target)
