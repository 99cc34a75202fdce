"""The explorer in real JupyterLab. Run with `make test-browser`."""

import os
import secrets
import shutil
import socket
import subprocess
import sys
import time

import pytest
from helpers import ROOT

import ffss

pytestmark = pytest.mark.browser
NOTEBOOK = "04_one_run_and_ten.ipynb"
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture
def lab(tmp_path):
    shutil.copy(ROOT / "notebooks" / NOTEBOOK, tmp_path)
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    token = secrets.token_hex()
    folders = {
        f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA", "RUNTIME")
    }
    command = [
        sys.executable,
        "-m",
        "jupyterlab",
        "--no-browser",
        "--ip=127.0.0.1",
        f"--port={port}",
    ]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command += ["--allow-root"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    server = subprocess.Popen(
        command, cwd=tmp_path, env=os.environ | folders | {"JUPYTER_TOKEN": token}
    )
    try:
        for _ in range(300):
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}/lab/tree/{NOTEBOOK}?token={token}"
    finally:
        server.terminate()
        server.wait(60)


def test_the_sliders_step_through_a_run_and_start_another(lab, case, tmp_path):
    from playwright.sync_api import expect, sync_playwright

    chromium = (
        os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    )
    assert chromium, "install Chromium, or set CHROMIUM to its path"
    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=QUIET)
        page = browser.new_page(viewport={"width": 1300, "height": 6000})
        page.goto(lab)
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        story, chart = page.locator(".widget-html p"), page.locator("img.widget-image")
        expect(story).to_contain_text("Iteration 0 of")

        def control(name):
            label = page.get_by_text(name, exact=True)
            return page.locator(".widget-inline-hbox").filter(has=label)

        def expect_run(k, **settings):
            run = ffss.gats(case, model="paper", seed=5, **settings)
            best = run.history["best"][k]
            expect(story).to_contain_text(
                f"Iteration {k} of {len(run.steps)}. Best value {best:.2f}."
            )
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
        page.locator(".widget-vbox").screenshot(path=tmp_path / "explorer.png")
        browser.close()
