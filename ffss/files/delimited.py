"""CSV and TSV files, in the encodings and dialects that spreadsheets save."""

import csv
import io
import re
from itertools import count, islice
from statistics import mode

from ..model.errors import InputError
from .cells import is_number
from .headings import says
from .table import Grid

# UTF-32 comes first, as its byte-order mark begins like that of UTF-16.
UNICODE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be", "utf-8")
CODE_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950, 874)]
_LABELLED = re.compile(  # "M1: 3 1 2" or "p = [4, 3, 5]", but not the clock time in "A 1:30 2"
    r"^ *([^\s,;:=]+|[^\n\t,;:=]{1,60}(?!:\d))[:=][ \t\[({]*(\d[\d.,; \t]*\d)[\])},; ]*$", re.M
)
_DECIMAL = re.compile(r"(?<= )\d+,\d+(?= |$)")
_PROSE = re.compile(r"\D+ \d+,? [^\W\d]")  # "Page 1 of 2"


def decode_text(data: bytes, source: str, encoding: str | None) -> tuple[str, list[str]]:
    """Return the text of a file, and a notice if its encoding had to be guessed."""
    marked = (name for name in UNICODE if data.startswith("\ufeff".encode(name)))
    encoding = encoding or next(marked, None)
    if not encoding and data.count(0) > len(data) / 8:  # UTF-16 without a mark
        encoding = "utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"
    notices = []
    try:
        content = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"{source}: {encoding!r} is not an encoding; try cp1252") from None
    except UnicodeError as error:
        guess = None if encoding else _code_page(data)
        if guess is None:
            row = data[: getattr(error, "start", 0)].count(b"\n") + 1
            problem = f"this is not {encoding or 'readable'} text; save it as CSV UTF-8 or xlsx"
            raise InputError(f"{source}, row {row}: {problem}") from None
        content = data.decode(guess, errors="replace")
        words = re.findall(r"[^\s,;]+", content, re.ASCII)  # a no-break space is no gap here
        sample = next((word for word in words if not word.isascii()), "")
        note = f"The file is not UTF-8. Read as {guess}, it holds {sample[:40]!r}. If that is"
        notices = [f"{note} misspelt, name another code page, as in --encoding cp1250"]
    content = content.rstrip("\x00\x1a")
    if "\x00" in content:
        raise InputError(f"{source}: this is not a text file; save the table as CSV UTF-8 or xlsx")
    return content.lstrip("\ufeff"), notices


def _code_page(data: bytes) -> str | None:
    """The likeliest Windows code page. A few names are thin evidence, so Western wins ties."""
    from charset_normalizer import from_bytes

    fields = re.split(rb"[,;\t\r\n]+", data)
    sample = b" ".join(islice((field for field in fields if not field.isascii()), 500))
    western = sample.decode("cp1252", errors="replace")
    # Western words hold an accent here and there, not long runs of them or symbols inside.
    if not re.search(r"\ufffd|[^\x00-\x7f]{4}|[A-Za-z][£¥³¹¾¿¼]|[£¥³¹¾¿¼ŒŽ][a-z]|ƒ", western):
        return "cp1252"
    best = from_bytes(sample, cp_isolation=CODE_PAGES, threshold=0.5).best()
    return best.encoding if best else None if "\ufffd" in western else "cp1252"


def read_delimited(content: str, source: str) -> Grid:
    """Split text into cells, at the delimiter that it declares or that reveals its labels."""
    content = re.sub(r"\r\r\n|\r\n?", "\n", content)
    content = re.sub(r"^```\w*$", "", content, flags=re.MULTILINE)  # pasted from a chat or a page
    if len(_LABELLED.findall(content)) > 1:
        content = _LABELLED.sub(_as_columns, content)
    if declared := re.match(r'"?sep=(.)"?[,;\t ]*\n', content, re.IGNORECASE):
        delimiter, content = declared[1], content[declared.end() - 1 :]
    else:
        delimiter = max(",;\t|", key=lambda candidate: _delimiter_score(content, candidate))
        if aligned := _read_aligned(content, source, delimiter):
            return aligned
    if delimiter == "|":  # the rule under the header of a Markdown table
        content = re.sub(r"^[|: ]*--[-|:+ ]*$", "", content, flags=re.MULTILINE)
    grid, number = Grid(source, delimiter=delimiter), 1
    lines = io.StringIO(content + "\n\x00")  # the last line arrives alone only if quotes pair up
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            if cells and cells != ["\x00"]:
                if cells[-1].endswith("\x00"):
                    raise csv.Error
                grid.add(number, cells)
                grid.occupied.update(range(number + 1, reader.line_num + 1))  # a cell's line breaks
            number = reader.line_num + 1
    except csv.Error:
        problem = 'a cell has no end; close or remove the quotation mark (")'
        raise InputError(f"{source}, row {number}: {problem}") from None
    return grid


def _as_columns(line: re.Match[str]) -> str:
    numbers = re.split(r"[,;]?\s+|;" if re.search(r"[\s;]", line[2]) else ",", line[2])
    return "\t".join([line[1], *numbers]) if len(numbers) > 1 else line[0]


def _read_aligned(content: str, source: str, delimiter: str) -> Grid | None:
    """A table with only spaces between its cells, as copied from a page or printed by pandas."""
    lines = {n: line for n, line in enumerate(content.split("\n"), 1) if line.strip("-=+ ")}
    # The delimiter may stand in a title, in a footer, and in a number such as 1,5.
    delimited = {n for n in islice(lines, 200) if delimiter in _DECIMAL.sub("", lines[n])}
    if 2 * len(delimited) >= min(len(lines), 200):
        return None
    for gap in " {2,}", " +":  # wide gaps leave "Job 1" whole
        rows = {number: re.split(gap, line.strip()) for number, line in lines.items()}
        numeric = [n for n, row in rows.items() if any(map(is_number, row))] or list(rows)
        usual = mode(len(rows[n]) for n in numeric)
        last = max(n for n in numeric if len(rows[n]) == usual or not _PROSE.match(lines[n]))
        end = next(n for n in count(last) if n not in rows)  # the empty line below the times
        first = next((n for n in numeric if n < end and sum(map(is_number, rows[n])) > 1), 0)
        titles = [n for n in rows if n < first][:-1]
        inside = [n for n in rows if n not in titles and n < end]
        header, width = rows[inside[0]], len(rows[last])
        if len(header) == width - 1 and not (titles and inside[0] in numeric):  # as "machines 2"
            header.insert(0, "")  # the names have no heading
        # With an empty cell, nothing would tell which column the others belong to.
        is_full = all(len(rows[n]) == width and n not in delimited for n in inside)
        if is_full and width > 1 and len(inside) > 1:
            grid = Grid(source, delimiter=" ")
            for number, row in rows.items():
                grid.add(number, row if number < end else [lines[number]])
            return grid
    return None


def _delimiter_score(content: str, delimiter: str) -> tuple[int, int, int]:
    """Count the labels such as `order`, the numbers and all cells that a delimiter gives."""
    lines = (content[:50_000] + "\n" + content[50_000:][-5_000:]).split("\n")
    cells = [cell for line in lines for cell in line.split(delimiter)]
    short = [cell.strip('" ') for cell in cells if len(cell) < 40]
    labels = [says(cell, "order", "machines", "due", "release", "weight") for cell in short]
    return sum(labels), sum(map(is_number, short)), len(cells)
