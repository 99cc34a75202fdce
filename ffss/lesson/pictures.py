"""Diagrams that explain the shop and the steps of GATS."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Rectangle

from ..model.shop import Shop
from ..plots.style import BLUE, GREY, LIGHT, ORANGE, RED, axes, short, styled
from ..search.iteration import Iteration, Member
from .display import KEPT, TAKEN

Point = tuple[float, float]
MOST_MACHINES, MOST_STATIONS = 5, 8
ENTERS, LEAVES, TABU, PLAIN = "#A6DDC8", "#F7C3B2", "#CCCCCC", "white"


@styled
def shop_floor(shop: Shop) -> Axes:
    """Draw a shop's stations with their machines, and one way through them."""
    machines = shop.machines[:MOST_STATIONS].tolist()
    rows = min(max(machines), MOST_MACHINES)
    width = min(2.5 + 1.7 * len(machines), 11)
    ax = _canvas(
        (width, 1.1 + 0.55 * rows), (-0.75, len(machines) - 0.25), (rows / 2 + 0.2, -rows / 2 - 0.7)
    )
    route: list[Point] = [(-0.7, 0)]
    for s, number in enumerate(machines):
        labels = [f"machine {k + 1}" for k in range(min(number, MOST_MACHINES))]
        if number > MOST_MACHINES:
            labels[-1] = f"… {number}"
        heights = [k - (len(labels) - 1) / 2 for k in range(len(labels))]
        _box(ax, (s, 0), (0.74, len(labels) + 0.1), "", "#F2F2F2")
        ax.text(s, -len(labels) / 2 - 0.2, short(shop.stations[s], 12), ha="center", weight="bold")
        used = (2 * s) % len(labels)
        for k, (height, label) in enumerate(zip(heights, labels)):
            size = 9 if len(machines) <= 5 else 7
            _box(ax, (s, height), (0.6, 0.7), label, KEPT if k == used else PLAIN, size)
        route += [(s - 0.3, heights[used]), (s + 0.3, heights[used])]
    route.append((len(machines) - 0.3, 0))
    for start, end in zip(route[::2], route[1::2]):
        _arrow(ax, start, end, BLUE)
    beside: dict[str, Any] = {"textcoords": "offset points", "size": 9, "va": "center"}
    ax.annotate("an order\nis released", route[0], (-4, 0), ha="right", **beside)
    more = len(shop.stations) - len(machines)
    ending = f"{more} more\nto come" if more else "it is\ncomplete"
    ax.annotate(ending, route[-1], (4, 0), **beside)
    return ax


@styled
def draws(members: Sequence[Member], chances: list[float], rounds: list[list[int]]) -> Axes:
    """Draw each member's chance at the roulette wheel, and how often it was drawn.

    Parameters
    ----------
    chances
        The chance of each member.
    rounds
        For each round of selection, the positions that were drawn.
    """
    ax, size = axes(None), len(members)
    ax.bar([member.name for member in members], chances, color=LIGHT[0], label="chance")
    one, every = (np.bincount(k, minlength=size) / len(k) for k in (rounds[0], np.hstack(rounds)))
    ax.plot(one, "o", color=RED, label="share in the first round", clip_on=False)
    ax.plot(every, "_", color="black", markersize=18, label=f"share in {len(rounds):,} rounds")
    ax.set(xlabel="member, best first", ylabel="share of the draws")
    ax.tick_params(axis="x", rotation=90 if size > 15 else 0)
    ax.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=3)
    return ax


@styled
def pox(
    first: Sequence[int], second: Sequence[int], kept: Collection[int], child: Sequence[int]
) -> Axes:
    """Draw a child of POX between its two parents.

    Parameters
    ----------
    first, second, child
        One sequence each.
    kept
        The genes that stay where the first parent has them.
    """
    ax = _canvas((7.5, 3), (-2.4, len(child) - 0.4), (2.35, -0.35))
    for row, label in enumerate(["first parent", "child", "second parent"]):
        ax.text(-0.7, row, label, ha="right", va="center")
    for x, (above, gene, below) in enumerate(zip(first, child, second)):
        _box(ax, (x, 0), (0.7, 0.44), str(above), KEPT if above in kept else PLAIN, 13)
        _box(ax, (x, 1), (0.7, 0.44), str(gene), KEPT if gene in kept else TAKEN, 13)
        _box(ax, (x, 2), (0.7, 0.44), str(below), PLAIN if below in kept else TAKEN, 13)
        if gene in kept:
            _arrow(ax, (first.index(gene), 0.22), (x, 0.78), BLUE)
        else:
            _arrow(ax, (second.index(gene), 1.78), (x, 1.22), ORANGE)
    return ax


@styled
def flow(step: Iteration) -> Axes:
    """Draw an iteration: its populations, with a line from each parent to what it gave."""
    size, offspring = len(step.population), step.children + step.mutants
    rows = max(size + max(len(step.elite), len(offspring)), len(step.next_population))
    height = min(1.2 + 0.3 * rows, 24)
    ax = _canvas((10, height), (-0.4, 4.4), (rows - 0.4, -2))
    titles = ["population\n", "step 3\nelite", "step 4\nchildren, mutants"]
    titles += ["step 5\nbest neighbours", "step 6\nnext population"]
    for column, title in enumerate(titles):
        ax.text(column, -0.7, title, ha="center", weight="bold", size=9)

    def put(member: Member, at: Point, sources: list[Point], colour: str = PLAIN) -> Point:
        label = f"{member.name}   {member.value:,.2f}"
        _box(ax, at, (0.66, 0.76), label, colour, min(8.5, 30 * height / rows))
        for x, y in sources:
            ax.plot([x + 0.33, at[0] - 0.33], [y, at[1]], color="#999999", linewidth=0.8, zorder=0)
        return at

    place: dict[str, Point] = {}
    for row, member in enumerate(step.population):
        place[member.name] = put(member, (0, row), [], LEAVES if member in step.left else PLAIN)
    drawn: dict[str, Point] = {}
    for row, member in enumerate(sorted(step.elite, key=step.population.index), size):
        drawn[member.name] = put(member, (1, row), [place[member.name]])
    for row, member in enumerate(offspring, size):
        place[member.name] = put(member, (2, row), [drawn[name] for name in member.parents])
    for row, member in enumerate(step.neighbours):
        colour = ENTERS if member in step.entered else TABU if member in step.barred else PLAIN
        place[member.name] = put(member, (3, row), [place[member.parents[0]]], colour)
    for row, member in enumerate(step.next_population):
        if member in step.entered:
            put(member, (4, row), [place[member.name]] if member.parents else [], ENTERS)
        else:
            put(member, (4, row), [])

    meanings = {ENTERS: "enters", TABU: "is tabu", LEAVES: "leaves"}
    legend = [Patch(facecolor=c, edgecolor=GREY, label=label) for c, label in meanings.items()]
    ax.legend(handles=legend, loc="lower right")
    return ax


def _canvas(size: Point, across: Point, down: Point) -> Axes:
    ax = axes(None, size)
    ax.set(xlim=across, ylim=down)
    ax.set_axis_off()
    return ax


def _box(ax: Axes, centre: Point, extent: Point, label: str, colour: str, size: float = 9) -> None:
    (x, y), (width, height) = centre, extent
    corner = x - width / 2, y - height / 2
    ax.add_patch(Rectangle(corner, width, height, facecolor=colour, edgecolor=GREY, linewidth=0.7))
    ax.text(x, y, label, ha="center", va="center", size=size)


def _arrow(ax: Axes, start: Point, end: Point, colour: str) -> None:
    style = {"arrowstyle": "-|>", "color": colour, "linewidth": 1.6, "shrinkA": 1, "shrinkB": 1}
    ax.annotate("", end, start, arrowprops=style)
