"""Writes the self-tests' stored examples: `python -m grader.publish.examples [TRACK...]`."""

import sys
from dataclasses import replace

from ..course.catalog import TRACK_NAMES, TRACKS, track_named
from ..course.settings import CodeSettings
from ..examine.exams import PUBLIC_SEED, draw_exam, examples_of, mistaken_outputs
from ..examine.predictions import combined_outputs
from ..kit.selftest.stored import StoredTask, write_track
from .comparisons import with_copied_functions


def tasks_to_store(track: str, settings: CodeSettings | None = None) -> list[StoredTask]:
    """All that the self-tests get of a track: public inputs, their answers, and those of its mistakes."""
    settings = settings or CodeSettings(tracks=(track,))
    return [
        StoredTask(
            draw_exam(task, PUBLIC_SEED, settings.bans_of(task)),
            examples_of(task),
            mistaken_outputs(task) | combined_outputs(task),
        )
        for task in track_named(track).tasks
    ]


def own_track_files(track: str, settings: CodeSettings) -> dict[str, str]:
    """The self-tests of a course's own track, by name within jpeg/support."""
    files: dict[str, str] = {}
    stored = tasks_to_store(track, settings)
    for index, task in enumerate(track_named(track).tasks):
        prefix = f"own_{settings.tracks.index(track)}_{index}"
        exam, copies = with_copied_functions(stored[index].exam, task, prefix)
        stored[index] = replace(stored[index], exam=exam)
        files |= copies
    examples = write_track(stored, large_values=files)
    return files | {f"examples/{track_named(track).name}.json": examples}


if __name__ == "__main__":
    for name in sys.argv[1:] or TRACK_NAMES:
        path = TRACKS / name / "given" / "examples" / f"{name}.json"
        path.write_text(write_track(tasks_to_store(name)), encoding="utf-8", newline="\n")
        print(f"{path.name}: {path.stat().st_size // 1024} kB")
