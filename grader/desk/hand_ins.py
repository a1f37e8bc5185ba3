"""Finds the students who share one hand-in, so that the desk asks about it once."""

from ..batch.finished import Finished


def teams_of(finished: Finished) -> list[tuple[int, ...]]:
    """For each student, the positions of everyone with the same hand-in. That includes the student."""
    members: dict[object, list[int]] = {}
    hand_ins: list[object] = []
    for number, submission in enumerate(finished.submissions):
        found = finished.examined[submission.key]
        if submission.group:
            hand_ins.append((submission.group, found.status, found.files_digest, found.report_digest))
        else:
            hand_ins.append(number)
        members.setdefault(hand_ins[-1], []).append(number)
    return [tuple(members[hand_in]) for hand_in in hand_ins]
