"""Writes the self-tests' stored examples: `python -m grader.publish.examples [TRACK...]`."""

import sys

from reference.jpeg.support.selftest.stored import EXAMPLES_FOLDER, StoredTask, write_track

from ..checks.catalog import TRACK_NAMES
from ..checks.exams import PUBLIC_SEED, draw_exam, examples_of, mistaken_outputs
from ..settings import CodeSettings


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
        path = EXAMPLES_FOLDER / f"{name}.json"
        path.write_text(write_track(tasks_to_store(name)), encoding="utf-8", newline="\n")
        print(f"{path.name}: {path.stat().st_size // 1024} kB")
