import shutil

import pytest

from tests.desk.serving import graded_demo


@pytest.fixture(scope="session")
def graded(tmp_path_factory):
    return graded_demo(tmp_path_factory.mktemp("class"))


@pytest.fixture
def out(graded, tmp_path):
    return shutil.copytree(graded, tmp_path / "out")
