"""Headless Chromium for tests of pages."""

import shutil

import pytest

_PROGRAMS = ("chromium", "chromium-browser", "google-chrome", "chrome")


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, _PROGRAMS)), None)
    if program is None:
        pytest.skip(f"none of {', '.join(_PROGRAMS)} is on PATH")
    sync_api = pytest.importorskip("playwright.sync_api")
    with sync_api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """An offline tab. A script error, a dialog or a request to the network fails the test."""
    context = browser.new_context(offline=True, viewport={"width": 1280, "height": 900})
    tab, faults = context.new_page(), []

    def on_dialog(dialog):
        faults.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    def on_request(request):
        if not request.url.startswith(("file:", "data:", "blob:", "about:")):
            faults.append(f"request: {request.url}")

    tab.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    tab.on("dialog", on_dialog)
    tab.on("request", on_request)
    yield tab
    context.close()
    assert not faults
