"""The manual's examples run, and its links lead somewhere."""

import inspect
import os
import re
import shlex
import shutil
import subprocess

import pytest

import branchfold
from branchfold.core import samples
from tests.conftest import ROOT

PAGES = [
    page
    for pattern in ("README.md", "docs/*.md", "data/**/README.md", "tests/data/README.md")
    for page in sorted(ROOT.glob(pattern))
]


def examples(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


def pages_with(language):
    return pytest.mark.parametrize("page", [p for p in PAGES if examples(p, language)], ids=lambda p: p.name)


@pages_with("python")
def test_python_runs_unedited_against_the_wheel_in_an_empty_folder(page, wheel_site, bare_python, tmp_path):
    script, env = "\n".join(examples(page, "python")), os.environ | {"PYTHONPATH": str(wheel_site)}
    ran = subprocess.run([bare_python, "-c", script], cwd=tmp_path, env=env, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr


@pages_with("console")
def test_commands_run(page, command, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "data", tmp_path / "data")
    monkeypatch.chdir(tmp_path)
    for text in examples(page, "console"):
        lines = re.findall(r"^\$ branchfold (.*)", text.replace("\\\n", " "), re.M)
        assert lines
        for line in lines:
            result = command(*shlex.split(line))
            assert result.exit_code == 0, f"{line}\n{result.stderr}"


def test_links_lead_to_files_and_headings():
    for page in PAGES:
        for file, anchor in re.findall(
            r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")
        ):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
                slugs = [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]
                assert anchor in slugs, f"{page.name}: {file}#{anchor}"


@pytest.mark.parametrize("name", branchfold.__all__)
def test_a_public_name_is_documented_with_its_parameters(name):
    public = getattr(branchfold, name)
    row = re.search(rf"^\| `{name}(?:\((.*?)\))?` \|", (ROOT / "docs" / "python.md").read_text("utf-8"), re.M)
    assert row and public.__doc__ and not public.__doc__.startswith(f"{name}(")
    if row[1]:
        listed = row[1].split(", ")
        assert listed == list(inspect.signature(public).parameters)[: len(listed)]
    if inspect.isfunction(public):
        described = public.__doc__.partition("Args:")[2]
        assert [
            p for p in inspect.signature(public).parameters if not re.search(rf"\b{p}[:,]", described)
        ] == []


def test_the_tutorial_quotes_the_plan_that_the_sample_opens_on():
    network, front = samples.indiana(), samples.indiana_front()
    settings = samples.indiana_settings(network)
    opening = branchfold.Proposal("", settings.problem(network), settings, front, front.suggested)
    tutorial = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    assert re.sub("[\u2060\u2068\u2069]", "", opening.headline) in tutorial
    assert f"lays off {opening.plan.people_laid_off} people" in tutorial
