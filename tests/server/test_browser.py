"""The app in headless Chromium."""

import base64
import json
import re
import shutil
import zipfile

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.server.support import EXAMPLES, PATIENCE_S

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")
NAME = '<img src=x onerror="throw 1"> & Co'

DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (letter) => letter.charCodeAt(0))], name));
  document.querySelector(".drop").dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
}"""


@pytest.fixture
def page(server):
    """Afterwards fails if it logged an error or asked any other server for anything."""
    # The report's own tests draw its 3D view, which is slow without a graphics card.
    flags = ["--disable-background-networking", "--disable-component-update", "--disable-3d-apis", "--disable-gpu"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=flags)
        page, faults = browser.new_page(viewport={"width": 1366, "height": 700}, reduced_motion="reduce"), []
        page.set_default_timeout(1000 * PATIENCE_S)
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda line: line.type == "error" and faults.append(line.text))
        page.on("request", lambda request: request.url.startswith((server.url, "data:")) or faults.append(request.url))
        page.goto(f"{server.url}/#token={server.token}")
        yield page
        assert faults == []


def test_drop_an_example_add_a_fit_plan_again_compare_download_and_undo(page, tmp_path):
    def press(text, within=page):
        within.get_by_role("button", name=text, exact=True).click()

    def cost():
        report.locator("#plan-again").wait_for()
        return float(re.search(r"[\d.]+", report.locator(".figures dd").last.inner_text())[0])

    report = page.frame_locator("iframe")
    page.locator(".drop").wait_for()
    page.evaluate(DROP, ["boss_block.yaml", base64.b64encode((EXAMPLES / "boss_block.yaml").read_bytes()).decode()])
    page.get_by_label("Name", exact=True).or_(page.get_by_label("Store it as revision")).first.wait_for()
    for namesake in page.get_by_label("Store it as revision").all():
        namesake.uncheck()
    page.get_by_label("Name", exact=True).fill(NAME)
    page.get_by_label("Quantity").fill("10")
    press("Plan")
    plain = cost()
    assert page.locator("h1").inner_text() == NAME and "token" not in page.url
    assert "reamer" not in report.locator("#operations").inner_text()

    report.locator(".family > summary", has_text="through hole").click()
    report.locator("#demand [name=fit]").fill("H7")
    press("Add", report)
    press("Plan again", report)
    changed = page.locator("#changed")
    changed.wait_for()
    fitted = cost()
    assert fitted > plain and f"{plain:.2f} → {fitted:.2f}" in changed.inner_text()
    assert "+ reamer ⌀10" in changed.inner_text() and "reamer ⌀10" in report.locator("#operations").inner_text()

    with page.expect_download() as download:
        page.get_by_role("link", name="Download CAM files").click()
    report.locator("#files", has_text="setups/10/setup.step").wait_for()
    download.value.save_as(tmp_path / "cam.zip")
    with zipfile.ZipFile(tmp_path / "cam.zip") as archive:
        plan = json.loads(archive.read("plan.json"))
        (reaming,) = (each for setup in plan["setups"] for each in setup["operations"] if each["process"] == "ream")
        assert archive.read(reaming["volume"]["step"]).startswith(b"ISO-10303-21")
        assert b"H7" in archive.read("inputs/job/job.yaml")

    press("Compare")
    page.get_by_role("link", name="Download this page").wait_for()
    for text in (f"{plain:.2f}", f"{fitted:.2f}", "reamer ⌀10", NAME):
        expect(report.locator("body")).to_contain_text(text, timeout=1000 * PATIENCE_S)

    page.go_back()
    press("Undo")
    page.locator("#changed", has_text="− reamer ⌀10").wait_for()
    assert cost() == plain

    page.get_by_role("link", name="Revisions and plans").click()
    press("Rename")
    page.get_by_label("Name", exact=True).fill("Boss block")
    press("Rename", page.locator("dialog"))
    page.locator("h1", has_text="Boss block").wait_for()
    press("Archive")
    page.get_by_text("This part is in the archive.").wait_for()
    page.locator("#places").get_by_role("link", name="Parts").click()
    page.get_by_role("link", name="Archive (").wait_for()
    assert not page.locator(".card", has_text="Boss block").count()
    page.get_by_role("link", name="Archive (").click()
    page.locator(".card", has_text="Boss block").wait_for()
