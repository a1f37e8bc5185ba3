"""A generated class of six, whose hand-ins and course a test can change and grade again."""

import shutil
from dataclasses import dataclass
from pathlib import Path

from grader.cli import main
from grader.demo.bodies import STYLES, bodies_in, filled_skeleton
from grader.demo.reports import report_pdf
from grader.kit.hand_in import HandInRules
from tests.commands.hand_ins import rows_of, write_zip

# A is wrong in one line. B and C are wrong alike, in a way that nothing explains. D is four minutes late,
# and its report lacks a part. E hands in nothing. F is right.
LETTERS = "ABCDEF"
KEYS = {letter: str(202500001 + number) for number, letter in enumerate(LETTERS)}
_STYLE_OF = dict(zip(LETTERS, ("01", "02", "04", "05", "06", "08"), strict=True))
_TIMES = dict.fromkeys("ABCF", "2025-06-06 12:00") | {"D": "2025-06-07 00:03", "E": ""}
_MUDDLED = {
    "B": "rows = [sorted(row) for row in img.tolist()]\nreturn np.array([np.cumsum(rows, axis=0) * block_size + 7])\n",
    "C": "rows = np.sort(img.astype(int), axis=1)\ntotals = rows.cumsum(axis=0)\nreturn (7 + block_size * totals)[None]\n",
}
_COURSE = """version = 1
language = "{language}"

[credit]
nearly_right = 0.5

[by_hand]
"report.analysis" = 10

[hand_in]

[deadlines]
time_zone = "Asia/Seoul"
due = 2025-06-06 23:59:00
"""


@dataclass
class SmallClass:
    folder: Path

    @classmethod
    def graded(cls, folder, language="en"):
        made = cls(folder)
        folder.mkdir(parents=True, exist_ok=True)
        made.course.write_text(_COURSE.format(language=language), encoding="utf-8")
        made.write_roster()
        for letter in "ABCDF":
            made.hand_in(letter, is_right=letter not in "ABC")
        made.grade()
        return made

    def copied(self, folder):
        return SmallClass(shutil.copytree(self.folder, folder))

    @property
    def out(self):
        return self.folder / "out"

    @property
    def course(self):
        return self.folder / "course.toml"

    def write_roster(self, **times):
        rows = [f"{KEYS[letter]},Student {letter},{time}," for letter, time in (_TIMES | times).items()]
        text = "\n".join(["student_id,name,submitted_at,JPEG", *sorted(rows), ""])
        (self.folder / "roster.csv").write_text(text, encoding="utf-8")

    def hand_in(self, letter, is_right=True, report_version=0):
        bodies = dict(bodies_in(STYLES / f"{_STYLE_OF[letter]}.txt"))
        if not is_right and letter == "A":
            bodies["dct.forward"] = bodies["dct.forward"].replace(
                "v * math.pi / (2 * n)", "v * math.pi / 2 * n"
            )
        elif not is_right:
            bodies["blocks.split"] = _MUDDLED[letter]
        key, name, number = KEYS[letter], f"Student {letter}", LETTERS.index(letter)
        stem = HandInRules().stem(key, name)
        report = report_pdf(key, name, number + report_version, has_reflections=letter != "D")
        own = self.folder / "download" / f"{name}_{101 + number}_assignsubmission_file"
        write_zip(own / f"{stem}.zip", {**filled_skeleton(bodies), f"{stem}.pdf": report})

    def grade(self):
        options = ["--config", self.course, "--roster", self.folder / "roster.csv", "--out", self.out]
        assert main(["grade", *map(str, [self.folder / "download", *options, "--jobs", 1])]) == 0

    def column(self, heading="total"):
        """A column of grades.csv, by the student's letter."""
        rows = rows_of(self.out)
        return {letter: rows[key][heading] for letter, key in KEYS.items()}
