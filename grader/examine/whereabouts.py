"""Finds a task's function in a notebook, an export or a script, where its own stub is untouched."""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from posixpath import dirname

from ..course.given_code import GIVEN_FOLDER
from ..intake.completeness import written_functions
from ..intake.flags import Flag
from ..kit.console import as_text
from ..kit.running.protocol import Target

_MOST_FILES = 40


def written_elsewhere(
    files: Mapping[str, bytes], targets: Mapping[str, Target], task_ids: Sequence[str]
) -> dict[str, Target]:
    """New targets for those of these tasks whose function is written in another file."""
    names = [
        name
        for name in files
        if name.endswith(".py")
        and not name.startswith(GIVEN_FOLDER)
        and "." not in name[:-3]
        and name[:-3] not in sys.stdlib_module_names
    ]
    written = {name: written_functions(files[name]) for name in names[: _MOST_FILES * bool(task_ids)]}
    uses = Counter(target.name.rpartition(".")[2] for target in targets.values())
    wanted = {target.name for target in targets.values()}
    moved = {}
    # The file that holds most of the work comes first.
    for file in sorted(written, key=lambda name: (-len(written[name] & wanted), name)):
        for task_id in task_ids:
            target, bare = targets[task_id], targets[task_id].name.rpartition(".")[2]
            if task_id in moved or target.name in written.get(target.file, ()):
                continue
            # In a package, a function without a class may be another assignment's.
            is_plain = uses[bare] == 1 and not dirname(file)
            if target.name in written[file] and (target.name != bare or is_plain):
                moved[task_id] = replace(target, file=file)
            elif bare in written[file] and is_plain:
                moved[task_id] = replace(target, file=file, name=bare, needs_instance=False)
    return moved


def flag_for(moved: Mapping[str, Target]) -> Flag:
    """The flag that tells the TA in which files these tasks were found."""
    files = ", ".join(dict.fromkeys(target.file for target in moved.values()))
    return Flag(
        "work_elsewhere", as_text(f"left as stubs, but found and tried in {files}: {', '.join(moved)}")
    )
