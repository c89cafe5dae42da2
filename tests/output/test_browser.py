"""The report in headless Chromium."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

import capp
from tests.output.conftest import PART_NAME

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")

# The share of a canvas that has about this hue, in degrees.
HUE_SHARE = """([selector, hue]) => {
  const canvas = document.querySelector(selector);
  const {data} = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let i = 0; i < data.length; i += 4) {
    const [r, g, b] = [data[i], data[i + 1], data[i + 2]];
    const own = Math.atan2(Math.sqrt(3) * (g - b), 2 * r - g - b) * 180 / Math.PI;
    count += Math.max(r, g, b) - Math.min(r, g, b) > 90 && Math.abs(own - hue) < 12;
  }
  return 4 * count / data.length;
}"""
ORANGE, BLUE, RED = 30, -144, -10


@pytest.fixture(scope="module")
def browser():
    flags = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def opened(browser):
    """Opens a folder's report, and afterwards fails if it logged an error or asked the network for anything."""
    context = browser.new_context(viewport={"width": 1000, "height": 560}, reduced_motion="reduce")
    context.set_default_timeout(120_000)
    page, faults = context.new_page(), []
    page.on("pageerror", lambda error: faults.append(error.stack))
    page.on("console", lambda line: (line.type == "error" or "INVALID" in line.text) and faults.append(line.text))
    page.on("request", lambda request: request.url.startswith("http") and faults.append(request.url))

    def open_report(folder):
        page.goto((folder / "report.html").as_uri())
        return page

    yield open_report
    context.close()
    assert faults == []


def share(page, hue, canvas="#view"):
    page.wait_for_selector("#view[aria-busy=false]")
    return page.evaluate(HUE_SHARE, [canvas, hue])


def demand(page, kind, /, **fields):
    page.select_option("#demand-kind", kind)
    for name, value in fields.items():
        field = page.locator(f"#demand [name={name}]")
        field.select_option(value) if field.evaluate("field => field.tagName") == "SELECT" else field.fill(value)
    page.click("#demand-add")


def test_stepping_through_the_plan(opened, folder, document):
    page = opened(folder)
    assert share(page, ORANGE) == 0
    assert page.text_content("h1") == PART_NAME
    assert page.evaluate("window.injected") is None
    # All steps are taken within one frame, since drawing each without a graphics card would be slow.
    titles = page.evaluate("""() => Array.from(document.querySelectorAll("#timeline button"), () => {
      document.getElementById("next").click();
      return document.getElementById("step-title").textContent;
    })""")
    operations = [op for setup in document["setups"] for op in setup["operations"]]
    assert [title for title in titles if title[0].isdigit()] == [f"{op['id']} {op['name']}" for op in operations]
    page.keyboard.press("ArrowRight")
    page.keyboard.press("ArrowRight")
    assert page.get_attribute("#operations tr.current", "data-operation") == "10.1"
    whole = share(page, ORANGE)
    assert whole > 0.05
    page.select_option("#section-axis", label="Y")
    assert 0.3 * whole < share(page, ORANGE) < 0.7 * whole


def test_picking_a_face_selects_its_feature_everywhere(opened, folder):
    page = opened(folder)
    page.click("[data-view=top]")
    assert share(page, BLUE) == 0
    page.click("#view")
    assert "pocket 30 × 20 × 5" in page.text_content("#selection")
    assert "P1" in page.text_content(".node.selected")
    assert "P1" in page.text_content(".family.selected summary")
    assert "pocket" in page.text_content("#operations tr.selected")
    # Seen from above, the pocket takes 586 of the plate's 4000 mm2, and the plate about a third of the view.
    assert 0.02 < share(page, BLUE) < 0.1


def test_the_downloaded_job_file_adds_to_the_earlier_one(opened, folder, inputs, tmp_path):
    page = opened(folder)
    page.click(".node:has-text('pocket')")
    demand(page, "Tolerance", tolerance="+0.05/-0.02", of="width")
    demand(page, "Geometric tolerance", kind="position", zone="0.2", datums="A")
    assert page.text_content("#demand-fault") == "Add the datum A first."
    demand(page, "Roughness", ra="3.2")
    demand(page, "Precedence", how="before", other="H1")
    demand(page, "Pin a process", how="forbid", value="grind")
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / "job.yaml")
    assert "P1: {class: pocket, size: [30, 20, 5], centre: [40, 25, 9.5]}" in (tmp_path / "job.yaml").read_text("utf-8")

    again = capp.plan(inputs / "plate.step", job=tmp_path / "job.yaml", shop="three_axis")
    assert {requirement.text for requirement in again.requirements.stated} == {"⌀6 H7", "20 +0.05 -0.02", "Ra 3.2"}
    assert ("P1", "H1", "job_file") in [(edge.before, edge.after, edge.reason) for edge in again.precedence]
    assert (again.quantity, again.warnings) == (5, ())


def test_a_partial_plan_on_a_phone_and_on_paper(opened, partial_folder):
    page = opened(partial_folder)
    assert share(page, RED) > 0.01
    page.set_viewport_size({"width": 380, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") <= 380
    assert page.locator(".verdict").bounding_box()["y"] < 300
    pages = len(re.findall(rb"/Type\s*/Page\b", page.pdf(format="Letter")))
    assert page.locator(".sheet").count() <= pages <= page.locator(".sheet").count() + 1
    assert share(page, RED, "[data-picture=part]") > 0.01
    assert share(page, ORANGE, "[data-picture=machined]") > 0.05
