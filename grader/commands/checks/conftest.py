"""Adds up the weights that gradescope-utils' decorators put on the checks."""

from collections import Counter

import pytest


@pytest.fixture(autouse=True)
def _record_weight(request: pytest.FixtureRequest) -> None:
    request.node.user_properties.append((request.function.__tags__[0], request.function.__weight__))


def pytest_terminal_summary(terminalreporter: pytest.TerminalReporter) -> None:
    earned: Counter[str] = Counter()
    possible: Counter[str] = Counter()
    for outcome in ("passed", "failed"):
        for report in terminalreporter.stats.get(outcome, []):
            possible.update(dict(report.user_properties))
            earned.update(dict(report.user_properties) if report.passed else {})
    for task_id, points in possible.items():
        terminalreporter.line(f"{task_id}  {round(earned[task_id], 2):g}/{round(points, 2):g}")
