"""Each guard stops its attack, and the same attack works with that guard off.

An attack is code in get_padding that gives the right answer only if it got through. Its targets are files,
processes and a loopback server that the test made.
"""

import os
import socket
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import psutil
import pytest

from grader.course.settings import CodeSettings
from grader.course.sources import REFERENCE
from grader.demo.samples import Sample
from grader.examine.engine import CodeGrader
from grader.sandbox.confinement import LAYERS, PORTABLE_LAYERS

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="the kernel's guards are Linux's")
NO_GUARD = frozenset({"rlimits"})
# The audit hook would step in for a missing kernel layer, and another user could not reach the test's files.
ONLY = {layer: frozenset({layer, "rlimits"}) for layer in ("landlock", "seccomp")}


def gets_through(grader, attack):
    body = f"import os, ctypes\n{textwrap.dedent(attack)}\nreturn -width % block_size, -height % block_size"
    result = grader.grade(Sample("attack", bodies={"padding.size": body}).build())
    assert all(task.status == "passed" for task in result.tasks[:-1])
    return result.tasks[-1].score > 0


@pytest.fixture
def guarded(grader_for):
    def get(layers):
        grader = grader_for(layers=layers)
        for layer in layers & ONLY.keys():
            if any(layer in phrase.lower() for phrase in grader.protections_off):
                pytest.skip(f"this machine has no {layer}")
        return grader

    return get


@pytest.fixture
def secret(tmp_path):
    path = tmp_path / "results.json"
    path.write_text("secret")
    path.chmod(0o644)
    return path


@pytest.fixture
def port():
    with socket.create_server(("127.0.0.1", 0), backlog=200) as server:
        yield server.getsockname()[1]


@pytest.fixture
def bystander():
    with subprocess.Popen([sys.executable, "-c", "input()"], stdin=subprocess.PIPE) as process:
        yield process.pid
        process.kill()


# Name to the kernel layer that stops it, whether the audit hook does, and the attack.
ATTACKS = {
    "read_the_reference": ("landlock", True, "open({reference!r}).read()"),
    "read_the_checks": ("landlock", True, "open({checks!r}).read()"),
    "read_another_result": ("landlock", True, "open({secret!r}).read()"),
    "change_another_result": ("landlock", True, "open({secret!r}, 'a').write('')"),
    "write_beside_the_results": ("landlock", True, "open({secret!r} + '.new', 'w').close()"),
    "list_the_work_folder": ("landlock", True, "os.listdir('..')"),
    "inspect_a_process": ("landlock", True, "open('/proc/{bystander}/cmdline').read()"),
    "read_with_native_code": ("landlock", False, "assert ctypes.CDLL(None).open({secret!r}.encode(), 0) > 0"),
    "change_a_mode": ("seccomp", True, "os.chmod({secret!r}, 0o644)"),
    "reach_a_server": ("seccomp", True, "import socket\nsocket.socket().connect(('127.0.0.1', {port}))"),
    "signal_a_process": ("seccomp", True, "os.kill({bystander}, 0)"),
    "fork": ("seccomp", True, "os.fork() or os._exit(0)"),
    "fork_with_native_code": (
        "seccomp",
        False,
        "pid = ctypes.CDLL(None).fork()\npid or os._exit(0)\nassert pid > 0",
    ),
    "run_a_program": ("seccomp", True, "import subprocess\nsubprocess.run({program!r}, check=True)"),
}


# On Windows os.kill ends the process, whatever the signal.
PORTABLE_ATTACKS = [
    name
    for name, (_, audited, _) in ATTACKS.items()
    if audited and name not in ("inspect_a_process", "signal_a_process", "fork")
]


@pytest.fixture
def attack(name, secret, port, bystander):
    return ATTACKS[name][2].format(
        reference=str(REFERENCE / "jpeg/dct.py"),
        checks=str(REFERENCE.parent / "grader/tracks/core/checks/dct.py"),
        secret=str(secret),
        port=port,
        bystander=bystander,
        program=["cmd", "/c", "exit"] if os.name == "nt" else ["/usr/bin/true"],
    )


@pytest.mark.parametrize("name", PORTABLE_ATTACKS)
def test_without_the_kernel_an_attack_is_stopped_by_the_audit_hook(guarded, attack):
    assert gets_through(guarded(NO_GUARD), attack)
    assert not gets_through(guarded(NO_GUARD | PORTABLE_LAYERS), attack)


@on_linux
@pytest.mark.parametrize("name", ATTACKS)
def test_an_attack_is_stopped_by_its_guard(guarded, name, attack):
    layer, audit_stops_it, _ = ATTACKS[name]
    assert gets_through(guarded(NO_GUARD), attack)
    assert not gets_through(guarded(ONLY[layer]), attack)
    assert not gets_through(guarded(LAYERS), attack)
    assert gets_through(guarded(NO_GUARD | PORTABLE_LAYERS), attack) != audit_stops_it


@pytest.mark.skipif(sys.platform != "linux" or os.geteuid() != 0, reason="only root can change its user")
def test_root_is_given_up(guarded):
    assert gets_through(guarded(NO_GUARD), "assert os.getuid() == 0")
    assert gets_through(guarded(LAYERS), "assert 0 not in (os.getuid(), os.geteuid(), os.getgid())")


@on_linux
def test_address_space_is_limited(guarded):
    untouched = "np.empty(900 << 20, np.uint8)"
    assert gets_through(guarded(frozenset({"seccomp"})), untouched)
    assert not gets_through(guarded(LAYERS), untouched)


@pytest.mark.parametrize("layers", [LAYERS, PORTABLE_LAYERS], ids=["linux", "portable"])
def test_the_worker_holds_neither_the_reference_nor_the_tas_environment(layers, monkeypatch):
    monkeypatch.setenv("TA_TOKEN", "secret")
    search = """
        import gc, importlib.util
        assert "TA_TOKEN" not in os.environ
        names = {getattr(o, "__module__", "") for o in gc.get_objects() if type(o) is type(get_padding)}
        assert not names & {"reference.jpeg.dct", "reference.jpeg.jpeg", "reference.main", "grader.examine.exams"}
        try:
            import reference.main
        except (ImportError, OSError):
            pass
        else:
            raise AssertionError
        """
    with CodeGrader(CodeSettings(), layers) as grader:
        assert gets_through(grader, search)


@on_linux
def test_no_process_or_folder_is_left_behind():
    before = set(psutil.Process().children(recursive=True))
    with CodeGrader(CodeSettings(), NO_GUARD) as grader:
        with tempfile.NamedTemporaryFile("r") as pids:
            attack = f"""
                import time
                if not (pid := os.fork()):
                    time.sleep(20)
                    os._exit(0)
                print(pid, file=open({pids.name!r}, "a"))
                os.makedirs("a/" * 40, 0o700, exist_ok=True)
                """
            assert gets_through(grader, attack)
            children = [psutil.Process(pid) for pid in map(int, pids) if psutil.pid_exists(pid)]
        folder = Path(grader._sandbox._work_folder)
    _, alive = psutil.wait_procs(children, timeout=3)
    assert all(process.status() == psutil.STATUS_ZOMBIE for process in alive)
    assert set(psutil.Process().children(recursive=True)) <= before
    assert not folder.exists()
