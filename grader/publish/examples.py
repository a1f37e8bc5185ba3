"""Writes the self-tests' stored examples: `python -m grader.publish.examples [TRACK...]`."""

import sys

from ..course.catalog import TRACK_NAMES, TRACKS
from ..course.settings import CodeSettings
from ..examine.exams import PUBLIC_SEED, draw_exam, examples_of, mistaken_outputs
from ..kit.selftest.stored import StoredTask, write_track


def tasks_to_store(track: str) -> list[StoredTask]:
    settings = CodeSettings(tracks=(track,))
    return [
        StoredTask(
            draw_exam(task, PUBLIC_SEED, settings.bans_of(task)), examples_of(task.id), mistaken_outputs(task)
        )
        for task in settings.tasks
    ]


if __name__ == "__main__":
    for name in sys.argv[1:] or TRACK_NAMES:
        path = TRACKS / name / "given" / "examples" / f"{name}.json"
        path.write_text(write_track(tasks_to_store(name)), encoding="utf-8", newline="\n")
        print(f"{path.name}: {path.stat().st_size // 1024} kB")
