"""A small course that a test can live through. Only the running of student code is replaced.

Each hand-in states its own shares in `dct.py`, such as `FORWARD = "0.5 v1"`, so a test knows every
automatic score. The word "ban" in such a text raises the flag `shortcut`.
The word "odd" puts it into a group by its wrong outputs, which depend on the seed.
"""

import re
import shutil
from contextlib import nullcontext
from dataclasses import dataclass, replace
from types import SimpleNamespace

from grader.batch.class_marks import mark_class, read_overrides
from grader.batch.finished import load_finished
from grader.cli import main
from grader.course.overrides import new_overrides_text
from grader.desk.editor import Editor
from grader.desk.record import changed
from grader.examine.results import CodeResult, TaskResult
from grader.intake.flags import Flag
from grader.output.class_outputs import write_outputs
from tests.commands.hand_ins import rows_of, write_folder, write_toml

A, B, C = "202500001", "202500002", "202500003"
FORWARD, INVERSE, PART = "dct.forward", "dct.inverse", "report.analysis"
ON_TIME, FOUR_MINUTES, FIVE_DAYS = "2025-06-06 10:00", "2025-06-07 00:03", "2025-06-11 10:00"
DEADLINE = '[deadlines]\ntime_zone = "Asia/Seoul"\ndue = 2025-06-06 23:59:00\n'


@dataclass(frozen=True)
class HandIn:
    forward: str = "1"
    inverse: str = "1"
    # The body of a function that is no task, and the number of comment lines above it.
    helper: str = "return 1"
    padding: int = 0
    report: str = "first"
    time: str = ON_TIME

    def files(self):
        source = "# A remark.\n" * self.padding + f"def helper():\n    {self.helper}\n"
        source += f'FORWARD = "{self.forward}"\nINVERSE = "{self.inverse}"\n'
        return {"jpeg/dct.py": source, "report.hwp": self.report}


def _mock_grader(settings):
    def grade(files):
        texts = dict(re.findall(r'(?m)^(\w+) = "(.*)"', files.get("jpeg/dct.py", b"").decode()))
        tasks, banned = [], []
        for task in settings.tasks:
            text = texts.get(task.id.removeprefix("dct.").upper(), "1")
            most = settings.points_of(task)
            score = round(most * float(text.split()[0]), 2)
            status = "passed" if score == most else "wrong"
            tasks.append(
                TaskResult(
                    task.id,
                    score,
                    most,
                    status,
                    f"{task.id}  {score:g}/{most:g}",
                    code_digest=text,
                    wrong_outputs=f"{text} {settings.seed}" if "odd" in text else "",
                )
            )
            if "ban" in text:
                banned.append(task.id)
        flags = (Flag("shortcut", f"cv2.dct in {', '.join(banned)}"),) if banned else ()
        return CodeResult(tuple(tasks), flags=flags)

    return nullcontext(SimpleNamespace(grade=grade, protections_off=()))


def replace_the_code_grader(monkeypatch):
    monkeypatch.setattr("grader.batch.examiner.CodeGrader", _mock_grader)
    monkeypatch.setattr("grader.commands.class_run.find_pairs", lambda *arguments, **options: [])


class Term:
    """One TA's folders. Students A, B and C are on the roster, and nobody has handed in yet."""

    def __init__(self, home, author="kim"):
        self.home, self.out, self.author = home, home / "out", author
        self.file, self.hand_ins, self.groups = self.out / "overrides.toml", {}, {}
        self.set_course()

    def set_course(self, text="", forward=12, part=None):
        parts = f'[by_hand]\n"{PART}" = {part}\n' if part is not None else ""
        write_toml(self.home / "course.toml", f'{text}\n{DEADLINE}[points]\n"{FORWARD}" = {forward}\n{parts}')

    def hand_in(self, key, **changes):
        self.hand_ins[key] = replace(self.hand_ins.get(key) or HandIn(report=f"of {key}"), **changes)
        shutil.rmtree(self.home / "download" / key, ignore_errors=True)
        write_folder(self.home / "download" / key, self.hand_ins[key].files())

    def run(self, *arguments, status=0):
        assert main([str(each) for each in arguments]) == status

    def grade(self, *options, status=0):
        rows = ["student_id,name,team,submitted_at,HW"]
        for key in (A, B, C):
            time = self.hand_ins[key].time if key in self.hand_ins else ""
            rows.append(f"{key},Student {key[-1]},{self.groups.get(key, '')},{time},")
        roster = write_toml(self.home / "roster.csv", "\n".join(rows))
        given = ["--config", self.home / "course.toml", "--roster", roster, "--jobs", 1, *options]
        self.run("grade", self.home / "download", "--out", self.out, *given, status=status)

    def type_in(self, kind, **entry):
        """Adds an entry as a person does, with no stamp."""
        lines = [f"{key} = {value!r}" for key, value in entry.items()]
        text = self.file.read_text(encoding="utf-8") if self.file.exists() else new_overrides_text()
        write_toml(self.file, "\n".join([text, f"[[{kind}]]", *lines, ""]))

    def edit(self, make_change):
        """One step at the desk. `make_change` gets the editor."""
        finished = load_finished(self.out)
        change = make_change(Editor(finished, mark_class(finished), self.author))
        text = changed(self.file.read_text(encoding="utf-8"), change)
        marked = mark_class(finished, read_overrides(finished, text))
        write_toml(self.file, text)
        assert write_outputs(finished, marked) == []
        return change

    def decide(self, kind, **entry):
        return self.edit(lambda editor: editor.decide([(kind, entry)]))

    def marked(self):
        return mark_class(load_finished(self.out))

    def mark(self, key):
        return next(mark for mark in self.marked().marks if mark.submission.key == key)

    def shown(self, key):
        """The total and the flags, as grades.csv has them."""
        row = rows_of(self.out)[key]
        return float(row["total"]), row["flags"]

    def copy_for(self, author):
        """A second TA's copy of everything."""
        other = Term(self.home.with_name(author), author)
        shutil.copytree(self.home, other.home, dirs_exist_ok=True)
        other.hand_ins = dict(self.hand_ins)
        return other
