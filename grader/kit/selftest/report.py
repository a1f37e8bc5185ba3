"""The self-tests' lines."""

from collections.abc import Iterable

from ..judging.exam import Exam

# These stay as the course has them, in every language, and come first under their headings.
_COURSE_HEADINGS = {
    "jpeg/dct.py": "Discrete Cosine Transform",
    "jpeg/scanning.py": "Zigzag scanning",
    "jpeg/jpeg.py": "JPEG",
}
_COURSE_LABELS = {
    "dct.forward": "Spatial domain --> frequency domain",
    "dct.inverse": "Frequency domain --> spatial domain",
    "zigzag.encode": "Encoding",
    "zigzag.decode": "Decoding",
    "residual.forward": "Residual computation",
    "residual.inverse": "Inverse residual computation",
}


def by_heading(exams: Iterable[Exam]) -> dict[str, list[Exam]]:
    sections: dict[str, list[Exam]] = {}
    for exam in exams:
        sections.setdefault(f"[{_COURSE_HEADINGS.get(exam.target.file, exam.target.file)}]", []).append(exam)
    return {
        title: sorted(part, key=lambda exam: exam.id not in _COURSE_LABELS)
        for title, part in sections.items()
    }


def label(exam: Exam) -> str:
    return f"{_COURSE_LABELS.get(exam.id, exam.id)} test..."
