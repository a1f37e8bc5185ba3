"""The manual's links and paths exist, and the examples of the README and CONTRIBUTING.md work."""

import re
import shlex
import shutil
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from grader.course.settings import RECOMMENDED_CREDIT
from tests.corpus.samples import Sample

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def text_of(name):
    return (ROOT / name).read_text(encoding="utf-8")


def without_code(text):
    return re.sub(r"(?s)```.*?```", "", text)


def anchors_of(page):
    headings = re.findall(r"(?m)^#+ (.*)", without_code(text_of(page)))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_somewhere(page):
    prose = re.sub(r"`[^`\n]*`", "", without_code(text_of(page)))
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in anchors_of(target), f"{file}#{anchor}"


def test_the_readme_links_every_page():
    assert [page.name for page in PAGES[1:] if f"{page.name})" not in text_of("README.md")] == []


@pytest.mark.parametrize("page", ["docs/architecture.md", "CONTRIBUTING.md"])
def test_the_paths_that_a_maintainer_is_sent_to_exist(page):
    quoted = " ".join(re.findall(r"`([^`\n]+)`", without_code(text_of(page))))
    paths = set(re.findall(r"[\w.]+/[\w./-]*", quoted)) - {"checks/", "given/"}
    assert len(paths) > 20
    assert [path for path in paths if not ((ROOT / path).exists() or (ROOT / "grader" / path).exists())] == []


def test_the_readmes_feedback_is_what_the_grader_says(grader_for):
    body = """
        values = list(np.ravel(quantized_values)[_zigzag_order(len(quantized_values))])
        while values and values[-1] <= 0:
            values.pop()
        return values
    """
    sample = Sample("two faults", bodies={"zigzag.encode": body})
    result = grader_for(credit=RECOMMENDED_CREDIT).grade(sample.build())
    (feedback,) = [task.feedback for task in result.tasks if task.score < task.max_score]
    assert f"```\n{feedback}\n```" in text_of("README.md"), feedback


@pytest.mark.slow
def test_the_steps_for_a_new_named_mistake_work(tmp_path):
    section = text_of("CONTRIBUTING.md").split("## Add a named mistake")[1].split("\n## ")[0]
    blocks = re.findall(r"(?s)```\w*\n(.*?) *```", section)
    switch, declaration, hint, commands = map(textwrap.dedent, blocks)
    for name in ("grader", "reference", "tests"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", tmp_path)

    def insert(file, before, new):
        path = tmp_path / "grader/tracks/core" / file
        text = path.read_text(encoding="utf-8")
        assert text.count(before) == 1
        path.write_text(text.replace(before, new + before), encoding="utf-8")

    insert("checks/padding.py", "    adds_side: bool", "    width_twice: bool = False,\n")
    insert("checks/padding.py", "    lengths = (height, width)", textwrap.indent(switch, "    "))
    insert("checks/padding.py", '"padding.new_size"', declaration)
    insert("given/messages/core.json", '"mistake.padding.new_size":', hint)
    for command in commands.splitlines():
        arguments = [sys.executable, *shlex.split(command)[1:]]
        done = subprocess.run(arguments, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
    stored = (tmp_path / "grader/tracks/core/given/examples/core.json").read_text(encoding="utf-8")
    assert "padding.width_twice" in stored
