"""The scores that the corpus's wrong samples get under the course file that `init` writes.

After a change that is meant to move marks, run `python -m tests.corpus.scores [TRACK...]`. It rewrites
scores.json, whose diff then shows every mark that moved.
"""

import json
import sys
from pathlib import Path

from grader.course.catalog import TRACK_NAMES
from grader.course.settings import RECOMMENDED_CREDIT, CodeSettings, Limits
from grader.examine.engine import CodeGrader
from grader.kit.judging.changes import GENERAL_SHARES
from tests.corpus.samples import samples_of

SCORES = Path(__file__).with_name("scores.json")
CPU_SECONDS = 4.0


def stored_scores():
    """By "track/sample", the score of each task that loses points."""
    return json.loads(SCORES.read_text(encoding="utf-8"))


def needs_search(sample, settings):
    """A named mistake sets a task's share whatever the search finds, so that time can be saved."""
    with_share = {*GENERAL_SHARES, *(mistake for task in settings.tasks for mistake in task.mistakes)}
    return not (sample.mistake in with_share and len(sample.loses) == 1)


def losing_scores(result):
    return {task.id: task.score for task in result.tasks if task.score < task.max_score}


def main(tracks):
    scores = {key: value for key, value in stored_scores().items() if key.partition("/")[0] not in tracks}
    for track in tracks:
        settings = CodeSettings((track,), limits=Limits(CPU_SECONDS), credit=RECOMMENDED_CREDIT)
        with CodeGrader(settings) as grader:
            for sample in samples_of(track):
                if sample.loses and not sample.is_shortcut:
                    grader.searches = needs_search(sample, settings)
                    scores[f"{track}/{sample.name}"] = losing_scores(grader.grade(sample.build()))
    lines = ",\n".join(f"{json.dumps(key)}: {json.dumps(scores[key])}" for key in sorted(scores))
    SCORES.write_text(f"{{\n{lines}\n}}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main(sys.argv[1:] or TRACK_NAMES)
