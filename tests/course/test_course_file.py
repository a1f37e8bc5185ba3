import re
from datetime import datetime, timezone

import pytest

from grader.cli import main
from grader.course.catalog import TRACK_NAMES, task_named
from grader.course.course import Course, load_course
from grader.course.errors import InputError
from grader.course.settings import RECOMMENDED_CREDIT, CodeSettings
from grader.kit.hand_in import HandInRules
from tests.commands.hand_ins import EXAMPLE_COURSE, write_toml


@pytest.fixture
def load(tmp_path):
    return lambda text: load_course(write_toml(tmp_path / "course.toml", text))


def is_banned(course, name, task_id):
    return any(ban.covers(name) for ban in course.code.bans_of(task_named(task_id)))


def test_no_file_and_an_empty_file_mean_the_core_without_deductions(load):
    course = load_course(None)
    assert course == load("")
    assert (course.code.tracks, course.max_score, course.hand_in) == (("core",), 100, None)
    assert not course.deadlines


def test_the_example_holds_the_rules_of_the_course():
    course = load_course(EXAMPLE_COURSE)
    assert course.hand_in == HandInRules()
    assert course.deadlines.of_section("00") == datetime(2025, 6, 5, 23, 59, tzinfo=timezone.utc)
    assert course.deadlines.of_section("01") == datetime(2025, 6, 6, 1, 59, tzinfo=timezone.utc)


@pytest.mark.parametrize(
    "text", ['[points]\n"dct.forward" = 2.5', "[points]\ndct.forward = 2.5", "[points.dct]\nforward = 2.5"]
)
def test_a_task_id_may_be_quoted_or_not(load, text):
    assert load(text).code.points == {"dct.forward": 2.5}
    assert load(text).max_score == 90.5


def test_bans_lie_over_the_defaults(load):
    course = load(
        """
        [bans.fourier]
        enabled = false
        [bans.opencv]
        allow = ["cv2.resize", "cv2.copyMakeBorder"]
        [bans.einsum]
        names = ["numpy.einsum"]
        tasks = ["dct.*"]
        """
    )
    assert is_banned(Course(), "numpy.fft.fft2", "dct.forward")
    assert not is_banned(course, "numpy.fft.fft2", "dct.forward")
    assert not is_banned(course, "cv2.copyMakeBorder", "padding.pad")
    assert is_banned(course, "cv2.dct", "dct.forward")
    assert is_banned(course, "numpy.pad", "padding.pad")
    assert is_banned(course, "numpy.einsum", "dct.inverse")
    assert not is_banned(course, "numpy.einsum", "blocks.split")


def test_hand_in_rules_lie_over_the_defaults(load):
    rules = load(
        'hand_in.name_template = "hw_{student_id}.zip"\nhand_in.deductions.folders = 0\n'
        'hand_in.parts = {difficulty = [], sources = ["References"]}'
    ).hand_in
    assert rules.stem("202500001", "A") == "hw_202500001"
    assert (rules.deductions["folders"], rules.deductions["no_report"]) == (0, 10)
    assert list(rules.parts) == ["identity", "code", "picture", "reflections", "sources"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("sead = 3", 'sead is not a known key. Did you mean "seed"?'),
        ("[limits]\ncpu_second = 3", 'limits.cpu_second is not a known key. Did you mean "cpu_seconds"?'),
        ("[points]\ndct.foward = 3", 'points.dct.foward is not a task. Did you mean "dct.forward"?'),
        ('tracks = ["huffman"]\n[points]\ndct.forward = 3', 'of the track "core"'),
        ('[points]\ndct.forward = 3\n"dct.forward" = 4', "dct.forward is given twice"),
        ("[points]\ndct.forward = -1", "points.dct.forward must be at least 0, not -1"),
        ("[points]\ndct.forward = nan", "points.dct.forward must be"),
        ("[points]\ndct.forward = inf", "points.dct.forward must be at most"),
        ("[points]\ndct.forward = true", "points.dct.forward must be a number"),
        ("points = 100", "points must be a table"),
        ('seed = "1"', "seed must be a whole number, not '1'"),
        ("[limits]\ncpu_seconds = 0", "limits.cpu_seconds must be at least"),
        ('tracks = ["hufman"]', 'tracks cannot be "hufman". Did you mean "huffman"?'),
        ("tracks = []", "tracks is empty"),
        ('language = "fr"', "Choose from: en, ko"),
        ('attempt = "best"', "attempt cannot be"),
        ("version = 2", "version is 2, but this grader reads up to 1"),
        ("[bans.fourrier]\nenabled = false", 'Did you mean "fourier"?'),
        ('[bans.x]\nnames = ["np.einsum"]', 'Did you mean "numpy.einsum"?'),
        ('[bans.x]\nnames = ["a.b, c.d"]', "bans.x.names holds"),
        ('[bans.x]\nnames = ["a.b"]\ntasks = ["dct.forwards"]', 'bans.x.tasks names "dct.forwards"'),
        ("[hand_in.deductions]\nzipname = 1", 'Did you mean "zip_name"?'),
        ('[hand_in]\nname_template = "{id}"', "hand_in.name_template must be"),
        ("[deadlines]\ndue = 2025-06-06 08:59:00", "deadlines.time_zone is missing"),
        ('[deadlines]\ntime_zone = "Asia/Seol"', 'Did you mean "Asia/Seoul"?'),
        ('[deadlines]\ntime_zone = "../x"', "deadlines.time_zone cannot be"),
        ('[deadlines]\ntime_zone = "UTC"\ndue = "06/07/2025"', "deadlines.due must be a date and time"),
        ('[deadlines]\ntime_zone = "UTC"\nsections = {0 = 2025-01-01, 00 = 2025-01-02}', "already has"),
        ('[gradescope]\nvisibility = "after_due"', 'Did you mean "after_due_date"?'),
        ("title = \u201cJPEG\u201d", "straight quotes"),
        ('[copying]\nearlier = ["C:\\old\\2024"]', "forward slashes"),
        ("seed = [", "is not valid TOML"),
    ],
)
def test_a_wrong_key_or_value_is_refused_by_name(load, text, said):
    with pytest.raises(InputError, match=r"course\.toml") as refusal:
        load(text)
    assert said in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp949", "utf-16", "utf-16-le", "utf-16-be"])
def test_it_loads_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "[과제].toml"
    path.write_bytes(EXAMPLE_COURSE.read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding))
    assert load_course(path) == load_course(EXAMPLE_COURSE)


@pytest.mark.parametrize(
    "typed", ['"2025-06-06 23:59"', '"2025. 6. 6. 23:59"', "2025-06-06", '"2025/6/6"', "2025-06-06T14:59:00Z"]
)
def test_a_deadline_may_be_typed_in_several_ways(load, typed):
    due = load(f'[deadlines]\ntime_zone = "Asia/Seoul"\ndue = {typed}').deadlines.due
    assert due.isoformat() == "2025-06-06T23:59:00+09:00"


def test_a_no_break_space_is_a_space(load):
    assert load('title\u00a0= "Week\u00a012"').title == "Week 12"


def test_a_byte_that_is_no_text_is_refused_with_its_line(tmp_path):
    (tmp_path / "c.toml").write_bytes('title = "과제"\n\n# '.encode() + b"\xff\n")
    with pytest.raises(InputError, match="line 3 is not text"):
        load_course(tmp_path / "c.toml")


@pytest.mark.parametrize("tracks", [("core",), TRACK_NAMES])
def test_init_shows_the_real_defaults(tmp_path, load, tracks):
    path = tmp_path / "new" / "file.toml"
    assert main(["init", str(path), "--tracks", *tracks]) == 0
    assert load_course(path) == Course(code=CodeSettings(tracks, credit=RECOMMENDED_CREDIT))
    text = path.read_text(encoding="utf-8")
    assert '# "dct.forward" = 12' in text
    assert '"numpy.pad"' in text
    switched_on = load(re.sub("(?m)^# ", "", text))
    assert switched_on.code == CodeSettings(tracks, credit=RECOMMENDED_CREDIT)
    assert switched_on.hand_in == HandInRules()
    assert switched_on.earlier == (tmp_path / "2024", tmp_path / "2023.zip")


def test_init_never_overwrites(tmp_path, capsys):
    path = write_toml(tmp_path / "course.toml", "seed = 7")
    assert main(["init", "--out", str(path)]) == 2
    assert path.read_text() == "seed = 7"
    assert "exists" in capsys.readouterr().err
