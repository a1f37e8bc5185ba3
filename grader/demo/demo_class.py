"""A generated class of twelve, with one submission of each kind that a TA meets."""

import re
import zipfile
from pathlib import Path
from string import ascii_uppercase

from ..course.settings import RECOMMENDED_CREDIT
from ..kit.hand_in import HandInRules
from .bodies import STYLES, bodies_in, filled_skeleton
from .reports import report_pdf

# By student number: a task, a piece of its right code, and what the student typed instead. None is all of it.
_SLIPS: dict[int, list[tuple[str, str | None, str]]] = {
    1: [("dct.forward", "v * math.pi / (2 * n)", "v * math.pi / 2 * n")],
    3: [("dct.forward", "v*np.pi/(2*h)", "v*np.pi/2*h"), ("zigzag.encode", " + ['EOB']", "")],
    # Two faults in one task: the zeros at the end are kept, and "EOB" is missing.
    4: [("zigzag.encode", 'return [*seq[:keep], "EOB"]', "return seq")],
    7: [("zigzag.encode", ', trim="b"', "")],
    9: [("zigzag.encode", " + ['EOB']", "")],
    10: [("padding.pad", None, "return np.pad(image, ((0, pad_bottom), (0, pad_right), (0, 0)))\n")],
}
# The students, by number, who bring the other cases.
_UNFINISHED, _COPIED, _LATE, _WITHOUT_REFLECTIONS = 11, 2, 5, 6
COURSE = f"""version = 1
title = "JPEG (demo)"

[credit]
one_edit = {RECOMMENDED_CREDIT.one_edit}
two_edits = {RECOMMENDED_CREDIT.two_edits}
nearly_right = {RECOMMENDED_CREDIT.nearly_right}

[hand_in]

[deadlines]
time_zone = "Asia/Seoul"
due = 2025-06-06 23:59:00
"""


def _solutions() -> list[dict[str, str]]:
    styles = {int(path.stem): dict(bodies_in(path)) for path in sorted(STYLES.glob("*.txt"))}
    for number, slips in _SLIPS.items():
        for stub, right, wrong in slips:
            styles[number][stub] = styles[number][stub].replace(right, wrong) if right else wrong
    for stub in ("residual.inverse", "codec.decode"):
        del styles[_UNFINISHED][stub]
    # The copier has dropped the comments and changed the names.
    renamed = {
        stub: re.sub(
            r"(?<![.\w])[A-Z]\b", lambda name: f"my_{name[0].lower()}_", re.sub(r"(?m)^#.*\n", "", body)
        )
        for stub, body in styles[_COPIED].items()
    }
    return [filled_skeleton(bodies) for bodies in (*styles.values(), renamed)]


def _student(number: int) -> tuple[str, str]:
    return str(202500000 + number), f"Student {ascii_uppercase[number - 1]}"


def write_class(folder: Path) -> None:
    """Write the class's hand-ins into `folder`, laid out as Moodle's download is when it is unpacked."""
    for number, files in enumerate(_solutions(), 1):
        student_id, name = _student(number)
        stem = HandInRules().stem(student_id, name)
        own = folder / f"{name}_{100 + number}_assignsubmission_file"
        own.mkdir(parents=True, exist_ok=True)
        report = report_pdf(student_id, name, number, has_reflections=number != _WITHOUT_REFLECTIONS)
        with zipfile.ZipFile(own / f"{stem}.zip", "w") as archive:
            for file, data in {**files, f"{stem}.pdf": report}.items():
                archive.writestr(zipfile.ZipInfo(file), data)  # type: ignore[arg-type]


def roster_text() -> str:
    """The class's roster as CSV, with each hand-in's time. It serves as the gradebook too."""
    rows = ["student_id,name,submitted_at,JPEG"]
    for number in range(1, len([*STYLES.glob("*.txt")]) + 2):
        time = "2025-06-07 01:20" if number == _LATE else f"2025-06-06 {10 + number}:{4 * number:02}"
        rows.append(f"{','.join(_student(number))},{time},")
    return "\n".join([*rows, ""])
