"""Hidden folders stay hidden wherever they lie and however they are spelled. Runs on every platform."""

import os
import sys

import pytest

from grader.sandbox.confinement import LAYERS, PORTABLE_LAYERS
from grader.sandbox.launcher import Sandbox
from grader.sandbox.libraries import PACKAGE_ROOT, hidden_folders
from grader.sandbox.refusals import refused
from tests.sandbox.workers import outcomes

modes = pytest.mark.parametrize(
    "layers", [LAYERS, PORTABLE_LAYERS] if sys.platform == "linux" else [PORTABLE_LAYERS], ids=len
)
READ = "def run(path):\n    return open(path, encoding='utf-8').read()"


@pytest.fixture
def libraries(tmp_path, monkeypatch):
    """A site-packages with a library, a track, and another installation of this package."""
    folder = tmp_path / "과제" / "Lib" / "site-packages"
    for name in ("shelf/__init__.py", "week4/track.py", "reference/main.py", "grader/cli.py"):
        (folder / name).parent.mkdir(parents=True)
        (folder / name).write_text("text = 1")
    monkeypatch.syspath_prepend(folder)
    return folder


@modes
def test_a_track_among_the_libraries_is_hidden_under_every_spelling(libraries, tmp_path, layers):
    track = libraries / "week4"
    paths = [track / "track.py", libraries / "shelf/../week4/track.py", libraries / "reference/main.py"]
    paths += [libraries / "grader/cli.py", PACKAGE_ROOT / "reference/main.py"]
    paths += [PACKAGE_ROOT / "grader/tracks/core/checks/dct.py"]
    if sys.platform == "win32":
        paths += [libraries / "WEEK4/track.py", libraries / "week4./track.py", f"\\\\?\\{track}\\track.py"]
    else:
        (libraries / "link").symlink_to(track)
        paths += [libraries / "link/track.py"]
        (track := tmp_path / "alias").symlink_to(libraries / "week4")
    with Sandbox(["shelf"], [], 400, 32, layers, hidden=[track, tmp_path / "gone"]) as sandbox:
        library, *others = outcomes(sandbox, READ, *map(str, [libraries / "shelf/__init__.py", *paths]))
    assert library.value == "text = 1"
    assert [refused(o.kind, f"{o.error_type}: {o.message}") for o in others] == ["file"] * len(paths)


@modes
def test_a_hidden_folder_may_hold_the_libraries_and_the_temp_folder(libraries, tmp_path, layers, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    (tmp_path / "track.py").write_text("secret")
    paths = ["task.py", libraries / "week4/track.py", tmp_path / "track.py"]
    with Sandbox(["shelf"], [], 400, 32, layers, hidden=[tmp_path]) as sandbox:
        found = outcomes(sandbox, READ, *map(str, paths))
    assert [outcome.value or outcome.error_type for outcome in found] == [READ, "text = 1", "PermissionError"]


@pytest.mark.skipif(os.open not in os.supports_dir_fd, reason="this system cannot open a folder")
@modes
def test_an_open_folder_is_no_way_in(libraries, layers):
    code = "import os\ndef run(folder):\n    return os.open('week4/track.py', 0, dir_fd=os.open(folder, 0))"
    with Sandbox(["shelf"], [], 400, 32, layers, hidden=[libraries / "week4"]) as sandbox:
        assert outcomes(sandbox, code, str(libraries))[0].error_type == "PermissionError"


def test_an_installation_in_a_windows_environment_is_found(libraries):
    sys.path.remove(str(libraries))
    assert (libraries / "reference").resolve() in hidden_folders([libraries.parents[1]])


@pytest.mark.skipif(sys.platform != "linux", reason="seccomp is Linux's")
@pytest.mark.parametrize("mode", [os.O_RDONLY, 3])
def test_a_file_is_not_emptied_without_landlocks_help(tmp_path, mode):
    """Landlock before ABI 3 lets this through, as no Landlock does."""
    code = f"import os\ndef run(path):\n    return os.open(path, {mode} | os.O_TRUNC)"
    for layers, left in ({"seccomp"}, "kept"), ({"rlimits"}, ""):
        (file := tmp_path / "library.py").write_text("kept")
        with Sandbox([], [], 400, 32, frozenset(layers)) as sandbox:
            outcomes(sandbox, code, str(file))
            if not layers <= sandbox.layers:
                pytest.skip("this machine has no seccomp")
        assert file.read_text() == left
