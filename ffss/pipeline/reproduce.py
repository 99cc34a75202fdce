"""`ffss reproduce`: the notebooks in order, each published only when it has finished."""

import json
import platform
import time
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

import nbformat

from ..files.reading import read
from ..files.writing import staging, write_files
from ..model.errors import InputError, require_choice
from ..model.timing import MODELS
from . import notebooks, parameters
from .execution import execute

RECORD = "results/run.json"
PACKAGES = ["ffss", "numpy", "pandas", "numba", "scipy", "statsmodels", "matplotlib", "ortools",
            "papermill", "joblib"]  # fmt: skip


def reproduce(out: Path, only: list[str], given: list[tuple[str, str]], html: bool) -> None:
    """Check everything that can be checked, then run the selected notebooks into `out`."""
    paths = notebooks.select(only)
    values = parameters.parse(given, paths)
    require_choice("model", values.get("model", "paper"), MODELS)
    own_shop = bool(values.get("shop"))
    if own_shop:
        read(values["shop"])
        if (out / "notebooks").resolve() == notebooks.FOLDER.resolve():
            raise InputError(f"--out {out} holds the original notebooks; choose another folder")
    if own_shop and not only:
        for path in [path for path in paths if "shop" not in parameters.defaults(path)]:
            print(f"Skipping {path.stem}: it is about the paper's shop only.")
            paths.remove(path)
        values = parameters.parse(given, paths)

    for k, path in enumerate(paths, 1):
        print(f"[{k}/{len(paths)}] {path.stem} ... ", end="", flush=True)
        began, outcome = time.perf_counter(), "stopped"
        try:
            _run(path, values, out, without="published" if own_shop else "")
            outcome = f"{time.perf_counter() - began:.1f} s"
        finally:
            print(outcome, flush=True)
    print(f"Notebooks are in {out / 'notebooks'}, tables and figures in {out / 'results'}.")
    if html:
        from .pages import write_pages

        # Earlier runs' notebooks keep their pages, but the solutions appear only on request.
        listed = [p for n, p in notebooks.by_number().items() if n not in notebooks.SOLUTIONS]
        made = [out / "notebooks" / path.name for path in sorted({*listed, *paths})]
        index = write_pages([path for path in made if path.exists()], out / "html")
        print(f"The pages begin at {index}.")


def _run(path: Path, values: dict[str, Any], out: Path, without: str) -> None:
    """Run one notebook aside. Then replace its earlier copy, its results and its record."""
    settings = parameters.defaults(path)
    settings.pop("results_dir", None)
    changed = {name: value for name, value in values.items() if name in settings}
    record = _read_record(out / RECORD)
    with staging(out) as aside:
        notebook = execute(path, changed, aside.absolute(), without)
        made = [file for file in sorted(aside.rglob("*")) if file.is_file()]
        results = {file.relative_to(aside).as_posix(): file.read_bytes() for file in made}

    before = record["notebooks"].get(path.stem, {}).get("files", [])
    entry = {"parameters": settings | changed, "versions": _versions(), "files": list(results)}
    record["notebooks"] = dict(sorted((record["notebooks"] | {path.stem: entry}).items()))
    contents = {f"results/{name}": content for name, content in results.items()}
    contents[f"notebooks/{path.name}"] = (nbformat.writes(notebook) + "\n").encode()
    contents[RECORD] = (json.dumps(record, indent=1, default=str) + "\n").encode()
    shop = Path(values.get("shop") or "/")
    for name in contents:
        if (out / name).resolve() == shop.resolve():
            raise InputError(f"{shop}: this is the input file; choose another --out")
    write_files(out, contents)
    for file in (out / "results").rglob("*"):  # what an earlier run made and this one does not
        name = file.relative_to(out / "results").as_posix()
        if name in before and name not in results and file.resolve() != shop.resolve():
            file.unlink()


def _read_record(path: Path) -> dict[str, Any]:
    if not path.exists():
        return {"format": 1, "notebooks": {}}
    try:
        record = json.loads(path.read_text(encoding="utf-8"))
        if record["format"] == 1 and isinstance(record["notebooks"], dict):
            return record
    except (ValueError, KeyError, TypeError):
        pass
    raise InputError(f"{path}: this is no record of an ffss run; move it or choose another --out")


def _versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in PACKAGES:
        with suppress(PackageNotFoundError):  # conda installs some without their metadata
            versions[name] = version(name)
    return versions
