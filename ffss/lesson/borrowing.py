"""Use a function that another notebook defines, so that each algorithm is written only once."""

import ast
import linecache
import symtable
from collections.abc import Iterable
from typing import Any, NamedTuple

from ..model.errors import InputError, require_free_decoding
from ..pipeline.notebooks import Cell, code_cells, select

# The notebooks' own ways to time a schedule, which an entry in the contest may not use.
DECODERS = {"decode", "decode_physical", "decode_with_changeovers", "first_come_first_served",
            "pass_through", "prove", "solve_mip"}  # fmt: skip


class Statement(NamedTuple):
    """A top-level statement of a cell. `position` counts through the whole notebook."""

    position: int
    cell: Cell
    node: ast.stmt


def borrow(notebook: str, *names: str) -> Any:
    """Fetch the functions `names` from a saved `notebook`, without running its experiments.

        decode = borrow("01", "decode")
        neh, descend = borrow("21", "neh", "descend")

    A function brings along the imports, functions, classes and CONSTANTS that it uses, also
    borrowed ones. It may use no other variable of its notebook. Exercises' starters are not lent.
    """
    path = select([str(notebook)])[0]
    cells = [cell for cell in code_cells(path) if "exercise" not in cell.tags]
    found = load(cells, names, f"notebook {path.name[:2]}")
    functions = tuple(found[name] for name in names)
    return functions[0] if len(functions) == 1 else functions


def load(cells: list[Cell], names: Iterable[str], where: str) -> dict[str, Any]:
    """Run the statements that `names` need, and no others. Returns all that they define."""
    lent, variables = _definitions(cells)
    needed: dict[int, Statement] = {}
    waiting = list(names)
    for name in waiting:
        if name not in lent:
            raise InputError(f"{where} defines no function {name!r}; is it saved?")
    while waiting:
        name = waiting.pop()
        if name in DECODERS:
            require_free_decoding()
        statement = lent[name]
        if statement.position in needed:
            continue
        needed[statement.position] = statement
        for used in _globals_used(statement.node):
            if used in lent:
                waiting.append(used)
            elif used in variables:
                raise InputError(
                    f"{name} cannot be borrowed from {where}, as it uses that notebook's "
                    f"variable {used!r}; make that an argument"
                )

    # No module has this name, so the functions are sent to worker processes with their code.
    namespace: dict[str, Any] = {"__name__": where}
    for position in sorted(needed):
        _, cell, node = needed[position]
        lines = (cell.source + "\n").splitlines(keepends=True)
        linecache.cache[cell.place] = (len(cell.source), None, lines, cell.place)  # for tracebacks
        exec(compile(ast.Module([node], []), cell.place, "exec"), namespace)
    return namespace


def _definitions(cells: list[Cell]) -> tuple[dict[str, Statement], set[str]]:
    """The last definition of each name that can be lent, and the notebook's other variables."""
    lent: dict[str, Statement] = {}
    variables: set[str] = set()
    nodes = [(cell, node) for cell in cells for node in _parse(cell)]
    for position, (cell, node) in enumerate(nodes):
        symbols = _scope(node).get_symbols()
        names = [s.get_name() for s in symbols if s.is_assigned() or s.is_imported()]
        if _can_be_lent(node, names):
            lent.update(dict.fromkeys(names, Statement(position, cell, node)))
        else:
            variables.update(names)
    return lent, variables


def _parse(cell: Cell) -> list[ast.stmt]:
    try:
        return ast.parse(cell.source).body
    except SyntaxError:  # a %magic, or a cell that someone is still writing
        return []


def _can_be_lent(node: ast.stmt, names: list[str]) -> bool:
    if isinstance(node, ast.Assign):
        borrowed = ast.unparse(node.value).startswith("borrow(")
        return borrowed or all(name.isupper() for name in names)
    return isinstance(node, ast.Import | ast.ImportFrom | ast.FunctionDef | ast.ClassDef)


def _scope(node: ast.stmt) -> symtable.SymbolTable:
    return symtable.symtable(ast.unparse(node), "<cell>", "exec")


def _globals_used(node: ast.stmt) -> list[str]:
    used, scopes = [], [_scope(node)]
    while scopes:
        scope = scopes.pop()
        used += [s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()]
        scopes += scope.get_children()
    return used
