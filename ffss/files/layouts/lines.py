"""The lines of numbers in a benchmark file, and whether a file is one."""

import re
from typing import NamedTuple

from ...model.errors import InputError
from ..grid import Grid, text
from ..words import MACHINES, plain

_NUMBER = re.compile(r"-?\d{1,15}(\.\d*)?")
_NAMED_ROW = re.compile(r"(?!.*#)\s*([^\W\d][^\t:]*\t+\d|[^\W\d]\S*( +[\d.]+){2,} *$)")
_NAME = re.compile(r"(?:instance|problem|name)\b[\s:]*([\w.-]+)|([\w.-]*\d[\w.-]*)", re.IGNORECASE)


class Line(NamedTuple):
    """A line of numbers, and the lines of text between it and the one before."""

    row: int
    numbers: list[float]
    above: list[str]

    @property
    def name(self) -> str:
        """The name that a line such as "instance car1" or "ta001" gives it."""
        names = [_NAME.fullmatch(words.strip("#/+=*-: \t")) for words in self.above]
        return next((name[1] or name[2] for name in reversed(names) if name), "")


def is_benchmark(content: str) -> bool:
    """Whether the text is lines of numbers with at most titles between them, and no table."""
    lines = [line for line in content[:100_000].splitlines() if _words(line)]
    numeric = [k for k, line in enumerate(lines) if _all_numbers(_words(line))]
    opening = [word for line in lines[:3] for word in _words(line)][:3]
    if len(opening) == 3 and _all_numbers(opening):
        # Unless a blank corner precedes numbered stations.
        return not lines[0].startswith("\t") or all(line.startswith("\t") for line in lines[:3])
    if len(numeric) < 2 or any(map(_is_table_row, lines)):
        return False
    if numeric[0] == 0 or numeric[1] > numeric[0] + 1:  # "processing times :" follows the sizes
        return True
    return not _is_header(lines[numeric[0] - 1], lines[numeric[0] : numeric[0] + 2])


def _is_table_row(line: str) -> bool:
    """Whether a line has a name beside its numbers, as no line of a benchmark file has."""
    cells = [cell.strip() for cell in line.split("\t")]
    counts = any(plain(cell) in MACHINES for cell in cells) and any(map(str.isdecimal, cells))
    return counts or bool(_NAMED_ROW.match(line))


def _is_header(line: str, rows: list[str]) -> bool:
    """Whether a line of text has a heading for each number below it, the corner aside."""
    if line.count("\t") >= max(1, *(row.rstrip().count("\t") for row in rows)) and "\t" in rows[0]:
        return True
    widths = {len(_words(row)) for row in rows}
    headings = {len(line.split()), len(re.split(" {2,}", line.strip()))}
    fits = len(widths) == 1 and any(min(widths) - count in (0, 1) for count in headings - {1})
    return fits and "machines" not in line.lower()


def number_lines(content: str, source: str) -> list[Line]:
    """The lines that hold only numbers. A line of numbers with a slip in it is refused."""
    lines: list[Line] = []
    above: list[str] = []
    for row, line in enumerate(content.splitlines(), 1):
        words = _words(line)
        wrong = [word for word in words if not _NUMBER.fullmatch(word)]
        if words and not wrong:
            lines.append(Line(row, list(map(float, words)), above))
            above = []
        elif (
            words
            and 2 * len(wrong) + (words[0] in wrong) <= len(words)
            and (lines or words[0] not in wrong)
        ):
            raise InputError(
                f"{source}, row {row}: found {wrong[0]!r:.40} among the numbers; write a number"
            )
        elif line.strip():
            above.append(line)
    return lines


def as_text(grid: Grid) -> str | None:
    """A grid of nothing but numbers, as a benchmark file becomes in a spreadsheet, as text."""
    rows = {}
    for number, row in grid.rows.items():
        rows[number] = [text(cell) for cell in row]
        if not _all_numbers(rows[number]):
            return None
    if len(rows) < 2:
        return None
    return "\n".join(" ".join(rows.get(number, [])) for number in range(1, max(rows) + 1))


def _words(line: str) -> list[str]:
    return re.split("#|//", line)[0].split()


def _all_numbers(words: list[str]) -> bool:
    return bool(words) and all(_NUMBER.fullmatch(word) for word in words)
