"""Remake the pictures of a report, the tutorial's plan and the app: `python -m benchmarks.readme_picture`."""

import io
import tempfile
from pathlib import Path

from PIL import Image

from tests.flows.report.browser import launched, opened
from tests.flows.report.stores import report_of, stored
from tests.flows.web.app.serving import enter, served, visited
from vrflows.cli import execute

IMAGES = Path(__file__).parents[1] / "docs" / "images"
_TUTORIALS_PLAN = [
    *("allocate", "example", "--budget", "22M", "--choose", "smc", "--eligible", "smc: seasonal_share >= 60%"),
    *("--keep-nets", "--keep-spraying", "Rice Marsh", "--supply", "pyrrole_net=2M"),
]
# The plan beside the prevalence, under the page's title.
_ONLY_THE_MAPS = """() => {
  const [plan, side] = document.querySelector("#plan-map").children;
  const [prevalence, , today] = document.querySelector("#situation").children;
  side.replaceChildren(prevalence, today);
  document.querySelector("main").replaceChildren(...document.querySelectorAll("h1, .made-up, #plan-map"));
}"""


def plan() -> None:
    with tempfile.TemporaryDirectory() as scratch, launched() as browser:
        report = Path(scratch) / "plan.html"
        assert execute([*_TUTORIALS_PLAN, "--report", str(report)]) == 0
        page = browser.new_page(viewport={"width": 1000, "height": 900})
        page.goto(report.as_uri())
        page.evaluate(_ONLY_THE_MAPS)
        _save(page.locator("main").screenshot(), "example-plan.png")


def four_policies() -> None:
    with tempfile.TemporaryDirectory() as scratch, launched() as browser:
        report = report_of(stored("four-policies", Path(scratch)))
        with opened(browser, report) as page:
            main, figure = (page.locator(part).first.bounding_box() for part in ("main", "figure"))
            shot = page.screenshot(full_page=True, clip=main | {"height": figure["y"] + figure["height"] + 12})
    _save(shot, "four-policies.png")


def app() -> None:
    with (
        tempfile.TemporaryDirectory() as scratch,
        launched() as browser,
        served(scratch) as (_, address),
        visited(browser, address, "country") as page,
    ):
        page.set_viewport_size({"width": 1200, "height": 920})
        page.get_by_text("All options").wait_for()
        enter(page, "Budget for all years", "24,000,000")
        page.get_by_text("This plan (US$ 24 million)").wait_for()
        page.get_by_label("Budget for all years").blur()
        page.wait_for_timeout(2000)  # for the table beside the map
        _save(page.screenshot(), "app.png")


def _save(shot: bytes, name: str) -> None:
    picture = Image.open(io.BytesIO(shot)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(IMAGES / name, optimize=True)


if __name__ == "__main__":
    plan()
    four_policies()
    app()
