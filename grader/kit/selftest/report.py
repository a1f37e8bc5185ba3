"""The self-tests' lines. A track may give a task a label, and a file a heading, among its messages."""

from collections.abc import Iterable

from ..catalogue import all_messages
from ..judging.exam import Exam


def _own(key: str, otherwise: str) -> str:
    return all_messages().get(key, {}).get("en", otherwise)


def by_heading(exams: Iterable[Exam]) -> dict[str, list[Exam]]:
    """Tasks with a label come first under their headings."""
    sections: dict[str, list[Exam]] = {}
    for exam in exams:
        sections.setdefault(f"[{_own(f'heading.{exam.target.file}', exam.target.file)}]", []).append(exam)
    return {
        title: sorted(part, key=lambda exam: f"label.{exam.id}" not in all_messages())
        for title, part in sections.items()
    }


def label(exam: Exam) -> str:
    return f"{_own(f'label.{exam.id}', exam.id)} test..."
