import os
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
import yaml

from docs.generate import pages
from docs.site_hooks import PUBLIC_MODULES
from vrflows.engine.plan import make_plan
from vrflows.experiment.loading import load_experiment
from vrflows.orchestration.campaigns import load_campaign
from vrflows.studies.search.question import load_question

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").rglob("*.md"))]
EACH_PAGE = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def code_blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL)


def run_in(folder, language, code):
    command = ["bash", "-euc", code] if language == "sh" else [sys.executable, "-c", code]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    ended = subprocess.run(command, cwd=folder, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert ended.returncode == 0, f"{code}\n{ended.stdout}\n{ended.stderr}"
    return ended.stdout


@pytest.mark.slow
def test_the_readmes_first_command_gives_a_plan_and_its_files(tmp_path):
    [code] = [code for language, code in code_blocks(ROOT / "README.md") if language == "sh"]
    first, second = code.splitlines()
    assert second == "scripts/test"  # which is what runs this test
    # The script would install a .venv if these tests run from another environment.
    script = f"{ROOT}/scripts/vr" if Path(sys.prefix) == ROOT / ".venv" else "vr"
    assert "districts" in run_in(tmp_path, "sh", first.replace("scripts/vr", script))
    assert {"plan.html", "plan.xlsx"} <= {file.name for file in (tmp_path / "results").iterdir()}


@pytest.mark.slow
@pytest.mark.parametrize("name", ["tutorial.md", "python.md"])
def test_every_command_of_a_page_runs(name, tmp_path):
    printed = [run_in(tmp_path, *block) for block in code_blocks(ROOT / "docs" / name)]
    assert printed
    assert all(printed)


@EACH_PAGE
def test_whole_experiments_in_the_manual_are_valid(page, tmp_path):
    for language, code in code_blocks(page):
        content = yaml.safe_load(code) if language == "yaml" else {}
        if "model" in content and not re.search(r"\.(csv|xlsx)\b", code):
            (tmp_path / "example.yaml").write_text(code)
            if "search" in content:
                assert load_question(tmp_path / "example.yaml", {}).planned_runs
            else:
                assert make_plan(load_experiment(tmp_path / "example.yaml")).layout.runs


@EACH_PAGE
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", page.read_text()):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("module", PUBLIC_MODULES)
def test_the_public_names_are_listed(module):
    listed = re.findall(r"`(\w+)", (ROOT / "docs" / "python.md").read_text())
    assert set(import_module(module).__all__) - {"__version__"} <= set(listed)


def test_generated_pages_are_up_to_date():
    for name, text in pages().items():
        assert (ROOT / "docs" / name).read_text() == text, "run python docs/generate.py"


def test_the_deployed_campaign_is_valid(tmp_path):
    assert list(load_campaign(ROOT / "deploy" / "campaign.yaml", str(tmp_path)).plans) == [
        "four-policies",
        "pbo-switch",
    ]
