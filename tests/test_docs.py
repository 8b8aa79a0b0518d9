"""The manual's examples run, and its links lead somewhere."""

import inspect
import re
import shlex
import shutil

import pytest

import branchfold
from branchfold.core import samples
from tests.conftest import ROOT

PAGES = [
    page
    for pattern in ("README.md", "docs/*.md", "data/**/README.md", "tests/data/README.md")
    for page in sorted(ROOT.glob(pattern))
]


def examples(page):
    return re.findall(r"^```(python|console)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_examples_run(page, command, tmp_path, monkeypatch):
    empty, clone = tmp_path / "empty", tmp_path / "clone"
    empty.mkdir()
    shutil.copytree(ROOT / "data", clone / "data")
    names = {}
    for language, text in examples(page):
        monkeypatch.chdir(empty if language == "python" else clone)
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
            continue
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


def test_the_tutorial_quotes_the_plan_that_the_sample_opens_on():
    network, front = samples.indiana(), samples.indiana_front()
    settings = samples.indiana_settings(network)
    opening = branchfold.Proposal("", settings.problem(network), settings, front, front.suggested)
    tutorial = (ROOT / "docs" / "tutorial.md").read_text("utf-8")
    assert re.sub("[\u2060\u2068\u2069]", "", opening.headline) in tutorial
    assert f"lays off {opening.plan.people_laid_off} people" in tutorial
