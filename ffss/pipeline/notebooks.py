"""Which notebooks there are, and which parameters they take."""

import ast
import json
import math
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from ..model.errors import InputError

_PACKAGE = Path(__file__).parent.parent
FOLDER = (
    _PACKAGE / "notebooks" if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent / "notebooks"
)
ON_REQUEST = ("11", "12")  # the benchmark and the solutions


def select(only: list[str]) -> list[Path]:
    """The notebooks named by number or name, in order; by default, all but those on request."""
    every = sorted(FOLDER.glob("[0-9][0-9]_*.ipynb"))
    if not only:
        return [path for path in every if path.name[:2] not in ON_REQUEST]
    chosen = set()
    for word in ",".join(only).split(","):
        name = Path(word.strip()).stem.zfill(2)
        found = [path for path in every if name in (path.stem, path.stem[:2], path.stem[3:])]
        if not found:
            raise InputError(
                f"--only {word}: no such notebook; there are {', '.join(p.stem for p in every)}"
            )
        chosen.update(found)
    return sorted(chosen)


def defaults(path: Path) -> dict[str, Any]:
    """The values in a notebook's parameters cell."""
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    cell = next(cell for cell in cells if "parameters" in cell["metadata"].get("tags", []))
    lines: list[Any] = ast.parse("".join(cell["source"])).body
    return {line.targets[0].id: ast.literal_eval(line.value) for line in lines}


def parameters(given: list[tuple[str, str]], paths: list[Path]) -> dict[str, Any]:
    """Give each value the type of its default. Papermill would pass on any name and any text."""
    known = {name: value for path in paths for name, value in defaults(path).items()}
    del known["results_dir"]
    values = {}
    for name, text in given:
        if name not in known:
            close = ["--out"] if name == "results_dir" else get_close_matches(name, known, 1)
            hint = f"did you mean {close[0]}?" if close else f"they have {', '.join(sorted(known))}"
            raise InputError(f"-p {name}: no selected notebook has this parameter; {hint}")
        try:
            values[name] = _convert(text, known[name])
        except ValueError:
            kind = {int: "a whole number", float: "a number", list: "a list"}[type(known[name])]
            raise InputError(
                f"-p {name}: expected {kind} like {known[name]}, not {text!r}"
            ) from None
    return values


def _convert(text: str, default: Any) -> Any:
    if isinstance(default, list):
        return [_convert(item.strip(" '\""), default[0]) for item in text.strip("[]() ").split(",")]
    value = type(default)(text)
    if isinstance(value, float) and not math.isfinite(value):
        raise ValueError(text)
    return value
