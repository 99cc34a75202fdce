"""A folded cell is safe to skip, one thing has one name, and an assert says what it means."""

import ast
import symtable

import pytest

from ffss.pipeline import notebooks
from ffss.pipeline.notebooks import Cell

every_notebook = pytest.mark.parametrize(
    "path", notebooks.by_number().values(), ids=lambda path: path.stem
)

# The calls that make, score or search schedules, and those that set a notebook up.
WORK = """gats dispatch decode anneal exact solve experiment race runs evaluate Evaluator replay
neighbour_choices default_rng anova fit Lesson borrow""".split()  # noqa: SIM905


def tree(cell):
    return ast.parse(cell.source)


def globals_of(node):
    """The notebook's names that a statement reads, and those that it sets."""
    top = symtable.symtable(ast.unparse(node), "<cell>", "exec")
    sets = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    reads, scopes = set(), [top]
    for scope in scopes:
        scopes += scope.get_children()
        reads |= {s.get_name() for s in scope.get_symbols() if s.is_global() and s.is_referenced()}
    # Python 3.12 counts a comprehension's variables among those of the scope around it.
    inner = [n.target for n in ast.walk(node) if isinstance(n, ast.comprehension)]
    own = {n.id for target in inner for n in ast.walk(target) if isinstance(n, ast.Name)}
    if isinstance(node, ast.For | ast.If | ast.With | ast.While):
        reads -= sets  # such as the variable of a loop
    return reads - own, sets - own


def only_shows(name):
    return name.startswith("draw") or name.endswith("in_words")


def faults(cells):
    """The ways in which folded cells do more than draw and word things."""
    found, from_folded, taught = [], set(), set()
    for cell in cells:
        folded = "plumbing" in cell.tags
        for node in tree(cell).body:
            reads, sets = globals_of(node)
            if not folded:
                found += [f"{cell.place} uses the folded {name}" for name in reads & from_folded]
                from_folded -= sets
                if isinstance(node, ast.FunctionDef) or "= borrow(" in ast.unparse(node):
                    taught |= sets
                continue
            from_folded |= sets
            if isinstance(node, ast.FunctionDef) and node.name == "draw":
                continue  # it makes Gantt charts of sequences, for which it must decode them
            for part in ast.walk(node):
                if isinstance(part, ast.Import | ast.ImportFrom | ast.Assert):
                    found.append(f"{cell.place} hides `{ast.unparse(part)}`")
                elif isinstance(part, ast.Call):
                    call = ast.unparse(part.func)
                    is_work = call.split(".")[-1] in WORK and call != "published.runs"
                    if is_work or (call in taught and not only_shows(call)):
                        found.append(f"{cell.place} calls {call}")
    return found


@pytest.mark.parametrize(
    "folded, visible, fault",
    [
        ("x = 1", "print(x)", "2 uses the folded x"),
        ("def f(): ...", "def g():\n    return f()", "2 uses the folded f"),
        ("import math", "", "1 hides `import math`"),
        ("say(ffss.gats(shop).value)", "", "1 calls ffss.gats"),
        ("show(rules(shop))", "", "1 calls rules"),
        ("x = 1", "x = 2\nprint(x)", None),
        ("for k in 1, 2:\n    say(k)", "[k for k in (3, 4)]", None),
    ],
)
def test_each_kind_of_fault_is_noticed(folded, visible, fault):
    cells = [Cell("0", "def rules(shop): ...", []), Cell("1", folded, ["plumbing"])]
    assert faults([*cells, Cell("2", visible, [])]) == ([fault] if fault else [])


@every_notebook
def test_folded_cells_only_draw_and_word_things(path):
    assert faults(notebooks.code_cells(path)) == []


def nodes(path, kind):
    for cell in notebooks.code_cells(path):
        yield from (node for node in ast.walk(tree(cell)) if isinstance(node, kind))


@every_notebook
def test_every_assert_has_a_message(path):
    assert [ast.unparse(node) for node in nodes(path, ast.Assert) if not node.msg] == []


@every_notebook
def test_the_dict_of_model_and_objective_is_called_problem(path):
    for node in nodes(path, ast.Assign):
        keys = node.value.keys if isinstance(node.value, ast.Dict) else []
        if {getattr(key, "value", None) for key in keys} == {"model", "objective"}:
            assert ast.unparse(node.targets[0]) == "problem"
