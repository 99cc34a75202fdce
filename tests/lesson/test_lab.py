"""The notebooks in real JupyterLab, as `make lab` starts it. Run with `make test-browser`."""

import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path
from urllib.parse import urlsplit

import nbformat
import psutil
import pytest
from helpers import ROOT, add_cells, editing
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

import ffss

pytestmark = [pytest.mark.browser, pytest.mark.skipif(os.name != "posix", reason="it needs make")]


@pytest.fixture
def lab(browser, copies, tmp_path):
    """Start JupyterLab on a copy of the project. Calling `lab` opens a page of it."""
    for name in "docs", "results":
        shutil.copytree(ROOT / name, tmp_path / name)
    for name in "Makefile", "README.md":
        shutil.copy(ROOT / name, tmp_path)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token, programs = secrets.token_hex(), str(Path(sys.executable).parent)
    flags = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--LabApp.news_url=None"]
    flags += ["--LabApp.extension_manager=readonly"]
    flags += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    flags += ["--allow-root"] * (os.geteuid() == 0)
    env = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")}
    env |= {"JUPYTER_TOKEN": token, "SHELL": "/bin/sh"}
    env["PATH"] = os.pathsep.join(folder for folder in os.get_exec_path() if folder != programs)
    command = ["make", "lab", "-o", ".venv/ready", f"BIN={programs}", f"ARGS={' '.join(flags)}"]
    screen, terminal = os.openpty()  # outside a terminal, Jupyter starts its shells differently
    make = subprocess.Popen(command, cwd=tmp_path, env=os.environ | env, stdout=terminal)

    def open_page(file=""):
        page = browser.new_page(viewport={"width": 1300, "height": 6000})
        place = f"/tree/notebooks/{file}" if file else ""
        page.goto(f"http://127.0.0.1:{port}/lab{place}?token={token}")
        return page

    try:
        while make.poll() is None:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield open_page
    finally:
        family = psutil.Process(make.pid).children(recursive=True)
        for process in reversed(family):
            process.kill()
        make.wait(60)
        os.close(screen)
        os.close(terminal)


def choose(page, menu, entry):
    page.get_by_role("menuitem", name=menu, exact=True).click()
    page.locator(".lm-Menu").get_by_text(entry, exact=True).click()


def run_all(page):
    expect(page.get_by_text("| Idle")).to_be_visible()
    choose(page, "Run", "Run All Cells")


def test_every_link_in_a_notebook_opens(lab, copies):
    targets = set()
    for path in copies.glob("*.ipynb"):
        prose = [
            cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type == "markdown"
        ]
        targets.update(re.findall(r"\]\((?!https?:|#)([^)]+)\)", "\n".join(prose)))
    assert "../docs/glossary.md" in targets
    # A line for each, as the cell's toolbar covers its top right corner.
    links = new_markdown_cell("\n".join(f"- [{target}]({target})" for target in sorted(targets)))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(new_notebook(cells=[links], metadata=kernel), copies / "links.ipynb")

    page = lab("links.ipynb")
    expect(page.get_by_text("| Idle")).to_be_visible()
    for target in sorted(targets):
        link = page.get_by_role("link", name=target, exact=True)
        link.click()
        file = copies / urlsplit(target).path
        tab = page.locator(".lm-DockPanel-tabBar .lm-mod-current")
        expect(tab).to_have_text(file.name)
        if file.suffix in (".ipynb", ".md"):
            title = re.search(r"# ([^\\\n\"]+)", file.read_text("utf-8"))[1]
            expect(page.locator("h1:visible").first).to_contain_text(title)
        expect(page.locator(".jp-Dialog")).to_have_count(0)
        tab.locator(".lm-TabBar-tabCloseIcon").click()
        # JupyterLab may count the jump to a heading as a change to the notebook.
        discard = page.get_by_role("button", name="Discard")
        expect(link.or_(discard).first).to_be_visible()
        if discard.is_visible():
            discard.click()


def test_a_file_made_in_the_terminal_is_found_by_notebook_10(lab, copies):
    with editing(copies, "10") as book:
        book.cells.insert(2, new_code_cell("shop, evaluations = 'orders.xlsx', 1000"))
    page = lab()
    page.locator(".jp-LauncherCard", has_text="Terminal").click()
    page.locator(".xterm-screen").click()
    page.wait_for_timeout(2000)  # for the shell to start
    page.keyboard.type("ffss template orders.xlsx\n")
    notebook_10 = page.locator(".jp-DirListing-item", has_text="10_your_own_shop")
    expect(page.locator(".jp-DirListing-item", has_text="orders.xlsx")).to_be_visible()
    notebook_10.dblclick()
    run_all(page)
    expect(page.get_by_text("orders.xlsx: 12 orders")).to_be_visible()


def test_a_progress_bar_shows_and_leaves_nothing(lab, copies):
    waiting = """
import os, time
import ffss

def patient(shop, evaluate, rng):
    time.sleep(0.01 if os.path.exists("seen") else 0.7)
    evaluate(list(range(9)))

runs = ffss.race({"patient": patient}, ffss.case_study(), 1, 200, workers=1)
"""
    with editing(copies, "02") as book:
        book.cells = []
    add_cells(copies, "02", waiting, "print('The', 'end')")
    page = lab("02_initial_population.ipynb")
    run_all(page)
    outputs = page.locator(".jp-OutputArea").first
    expect(outputs).to_contain_text(re.compile(r"runs: .*/200"))
    (copies / "seen").touch()
    expect(page.get_by_text("The end", exact=True)).to_be_visible()
    expect(outputs).to_have_text("")
    expect(page.locator("[data-mime-type$=stderr]")).to_have_count(0)


def test_the_sliders_work_and_a_reopened_notebook_has_a_picture(lab, case, copies):
    page = lab("04_one_run_and_ten.ipynb")
    run_all(page)
    story, chart = page.locator(".widget-html p"), page.locator("img.widget-image")
    expect(story).to_contain_text("Iteration 0 of")

    def control(name):
        label = page.get_by_text(name, exact=True)
        return page.locator(".widget-inline-hbox").filter(has=label)

    def expect_run(k, **settings):
        run = ffss.gats(case, model="paper", seed=5, **settings)
        best = run.history["best"][k]
        expect(story).to_contain_text(f"Iteration {k} of {len(run.steps)}. Best value {best:.2f}.")
        return run

    control("seed").locator("input").fill("5")
    page.keyboard.press("Enter")
    expect_run(0)
    before = chart.get_attribute("src")
    control("iteration").locator(".noUi-handle").press("ArrowRight")
    step = expect_run(1).steps[0]
    expect(story).to_contain_text(f"kept out: {step.population[0].name}")
    expect(page.locator(".widget-html td", has_text="entered")).to_have_count(len(step.entered))
    expect(chart).not_to_have_attribute("src", before)

    settings = {}
    for label, name, value in (
        ("P", "population", 10),
        ("Pc", "crossover", 0.85),
        ("Pm", "mutation", 0.25),
    ):
        control(label).locator(".noUi-handle").press("ArrowRight")
        settings[name] = value
        expect_run(1, **settings)
    expect(page.locator(".widget-html tbody tr")).to_have_count(10)

    still = page.locator(".ffss-still img")
    expect(still).to_be_hidden()
    expect(page.get_by_text("| Idle")).to_be_visible()
    choose(page, "File", "Save Notebook")
    expect(page.get_by_text("Saving completed")).to_be_visible()
    choose(page, "Kernel", "Restart Kernel…")
    page.get_by_role("button", name="Confirm Kernel Restart").click()
    page.wait_for_timeout(2000)  # for the old kernel to end
    expect(page.get_by_text("the kernel has been restarted")).to_be_visible()
    page.reload()
    expect(page.get_by_text("model not found")).to_be_attached()
    expect(page.get_by_text("model not found")).to_be_hidden()
    expect(still).to_be_visible()
