"""A generated class, graded, and its desk on a loopback port."""

import re
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

from grader.batch.finished import load_finished, save_finished
from grader.cli import main
from grader.demo.demo_class import COURSE, roster_text, write_class
from tests.commands.hand_ins import REPOSITORY


def graded_demo(folder, language="en"):
    write_class(folder / "download")
    (folder / "course.toml").write_text(f'language = "{language}"\n{COURSE}', encoding="utf-8")
    (folder / "roster.csv").write_text(roster_text(), encoding="utf-8")
    options = ["--config", folder / "course.toml", "--roster", folder / "roster.csv", "--out", folder / "out"]
    assert main(["grade", *map(str, [folder / "download", *options])]) == 0
    return folder / "out"


def multiplied(out, times):
    """The same class that many times over, under other numbers. Nothing is graded again."""
    finished = load_finished(out)
    submissions, examined = list(finished.submissions), dict(finished.examined)
    for turn in range(1, times):
        for student in finished.submissions:
            key, found = str(int(student.key) + 100 * turn), finished.examined[student.key]
            entry = student.lms_entry.replace("_1", f"_{turn}01", 1)
            submissions.append(replace(student, key=key, student_id=key, lms_entry=entry))
            text = found.report.text.replace(student.key, key)
            examined[key] = replace(found, report=replace(found.report, text=text), archive_name=None)
            examined[key] = replace(
                examined[key],
                report=replace(examined[key].report, name=found.report.name.replace(student.key, key)),
            )
    save_finished(replace(finished, submissions=tuple(submissions), examined=examined))


@contextmanager
def desk_at(out, *options):
    """Runs `jpeg-grader review`, and gives the desk's address."""
    command = [sys.executable, "-m", "grader", "review", str(out), "--port", "0", "--no-browser", *options]
    with subprocess.Popen(command, cwd=REPOSITORY, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield re.search(r"http://\S+", server.stdout.readline())[0]
        finally:
            server.terminate()


class Keyboard:
    """Presses keys, and waits until the desk has answered each one.

    The desk marks itself busy within the key's own event, so the wait cannot end too early.
    """

    def __init__(self, tab):
        self.tab, self.strokes = tab, 0

    def press(self, *keys):
        for key in keys:
            self.tab.keyboard.press(key)
            self.tab.wait_for_selector("body:not([aria-busy=true])")
            self.strokes += 1

    def type(self, text):
        self.tab.keyboard.type(text)
        self.strokes += len(text)

    def fill(self, key, *fields):
        """Opens a form by its key, types one field after another, and sends it."""
        self.press(key)
        for number, text in enumerate(fields):
            if number:
                self.press("Tab")
            self.type(text)
        self.press("Enter")

    def download(self, key):
        """The path of the file that this key downloads."""
        with self.tab.expect_download() as download:
            self.press(key)
        return download.value.path()
