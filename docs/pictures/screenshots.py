"""Screenshots of a plan's report and of the app, taken with Chromium."""

import shutil
from contextlib import closing, contextmanager

from playwright.sync_api import sync_playwright

from tests.server.support import EXAMPLES, Server

_FLAGS = ["--enable-unsafe-swiftshader", "--disable-background-networking", "--disable-component-update"]
_DRAWN = "#view[aria-busy=false]"
_LARGE_DRAWING = "#drawing .paper { position: fixed; top: 0; left: 0; width: 860px; max-height: none; z-index: 99 }"
_IS_PAINTED = "canvas => canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data.some(Boolean)"


@contextmanager
def _page():
    with sync_playwright() as playwright:
        chromium = shutil.which("chromium") or shutil.which("chromium-browser")
        browser = playwright.chromium.launch(executable_path=chromium, args=_FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
        page.set_default_timeout(300_000)
        yield page
        browser.close()


def of_app(folder, images):
    """The bracket, after its two dowel holes have been given a fit."""
    with closing(Server(folder)) as server, server.client() as client, _page() as page:
        part = client.stored("parts", "bracket.step", (EXAMPLES / "bracket.step").read_bytes())["id"]
        plan = client.done(f"parts/{part}/plans", material="aluminium", quantity=20, tap_likely=True)["id"]
        client.done(f"plans/{plan}/again", add={"requirements": [{"select": "holes of 6 mm", "fit": "H7"}]})
        page.goto(f"{server.url}/#token={server.token}")
        page.click(".card > a")
        page.get_by_role("link", name="Download CAM files").wait_for()
        page.frame_locator("iframe").locator(_DRAWN).wait_for()
        page.mouse.move(0, 0)
        page.locator("#me").evaluate("name => name.remove()")
        page.screenshot(path=images / "app.png")


def of_report(plan, folder, images):
    with _page() as page:
        page.goto((folder / "report.html").as_uri())
        page.wait_for_selector(_DRAWN)
        largest = max(
            plan["setups"][-1]["operations"][2:], key=lambda one: one["volume"]["mm3"] if one["volume"] else 0
        )
        page.click(f"#operations tr[data-operation='{largest['id']}'] button")
        page.evaluate("scrollTo(0, 0)")
        page.wait_for_selector(_DRAWN)
        page.screenshot(path=images / "report.png")
        page.keyboard.press("Escape")
        page.mouse.move(0, 0)
        # The bar stays at the top of the window, and would cover the head of a section.
        page.add_style_tag(content=".bar { position: static }")
        page.locator("#tree .graph").screenshot(path=images / "tree.png")
        sheet = page.locator(f"#sheet-{plan['setups'][0]['id']}")
        for canvas in sheet.locator("canvas").all():
            canvas.scroll_into_view_if_needed()
            page.wait_for_function(_IS_PAINTED, arg=canvas.element_handle())
        # The sheet is cut off below its operations, where it would get longer than a screen.
        page.add_style_tag(content="#sheets h3:nth-of-type(3), #sheets h3:nth-of-type(3) ~ * { display: none }")
        sheet.screenshot(path=images / "setup-sheet.png")
        page.add_style_tag(content=_LARGE_DRAWING)
        page.locator("#drawing .paper").screenshot(path=images / "drawing.png")
