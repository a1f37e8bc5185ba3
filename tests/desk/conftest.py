import pytest

from tests.desk.small_class import SmallClass
from tests.desk.visiting import Visit


@pytest.fixture(scope="session")
def graded_class(tmp_path_factory):
    return SmallClass.graded(tmp_path_factory.mktemp("class"))


@pytest.fixture
def small_class(graded_class, tmp_path):
    return graded_class.copied(tmp_path / "class")


@pytest.fixture
def out(small_class):
    return small_class.out


@pytest.fixture
def visit(out):
    """The desk, without a browser."""
    visit = Visit(out)
    yield visit
    visit.desk.write_pages()


@pytest.fixture
def tab(browser):
    """A browser tab. A script error, a dialog or a request that leaves the desk fails the test."""
    context, faults = browser.new_context(viewport={"width": 1280, "height": 800}), []
    local = ("http://127.0.0.1:", "file:", "data:", "blob:", "chrome")
    context.on("weberror", lambda error: faults.append(str(error.error)))
    context.on("dialog", lambda dialog: (faults.append(dialog.message), dialog.dismiss()))
    context.on("request", lambda request: request.url.startswith(local) or faults.append(request.url))
    page = context.new_page()
    # Playwright starts catching choosers some time after its first listener, so a key could come too early.
    page.on("filechooser", lambda chooser: None)
    yield page
    context.close()
    assert not faults
