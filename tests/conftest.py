from contextlib import ExitStack

import pytest

from grader.course.settings import CodeSettings, Limits
from grader.examine.engine import CodeGrader
from tests.browser import browser, page  # noqa: F401


@pytest.fixture(scope="session")
def grader_for():
    """`grader_for(cpu_seconds=1, tracks=("huffman",))` gives a CodeGrader that tests share."""
    graders = {}
    with ExitStack() as stack:

        def get(cpu_seconds=10.0, layers=None, **settings):
            key = repr((cpu_seconds, layers and sorted(layers), sorted(settings.items())))
            if key not in graders:
                code = CodeSettings(limits=Limits(cpu_seconds=cpu_seconds), **settings)
                graders[key] = stack.enter_context(CodeGrader(code, layers))
            return graders[key]

        yield get
