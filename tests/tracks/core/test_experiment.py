import re

import numpy as np
import pytest

from grader.kit.pictures import read_picture, sample_crop, write_picture
from grader.tracks.core.given import experiment
from grader.tracks.core.given.compressed_file import Settings
from grader.tracks.core.given.student_codec import StudentCodec
from reference.jpeg.dct import DiscreteCosineTransform
from reference.jpeg.jpeg import JPEG
from reference.main import get_padding, pad_right_and_bottom
from tests.kit.workspace import Workspace


@pytest.fixture
def drawn(tmp_path, monkeypatch):
    """The figures of runs in an empty folder. Rendering them is slow, so one test alone does."""
    figures = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(experiment, "save_and_show", lambda figure, *_, **__: figures.append(figure))
    return figures


def run(*arguments):
    return experiment.run_experiment(get_padding, pad_right_and_bottom, list(map(str, arguments)))


def psnr(first, second):
    return 10 * np.log10(255**2 / np.mean((first.astype(float) - second) ** 2))


@pytest.mark.parametrize("size", [2, 8, 30])
def test_titles_give_the_true_psnr_and_a_size_that_falls(drawn, tmp_path, size):
    assert run("--block-size", size) == 0
    titles = [axes.get_title() for axes in drawn[0].axes]
    assert len(titles) == 9
    sizes, qualities = [], []
    for suffix, title in zip(["", "_scale5", "_scale10"], titles[1::3], strict=True):
        sizes.append((tmp_path / f"compressed_image{suffix}.npy").stat().st_size)
        qualities.append(psnr(sample_crop(), read_picture(f"decompressed_image{suffix}.png")))
        assert f"{qualities[-1]:.2f} dB" in title
        assert f"{sizes[-1]:,} bytes" in title
    assert sample_crop().size / 3 > sizes[0] > sizes[1] > sizes[2]
    assert qualities[0] > 27 > qualities[2] > 17


@pytest.mark.parametrize(
    "picture", [sample_crop()[:21, :10, 0], sample_crop()[:1, :1]], ids=["grey", "one pixel"]
)
def test_a_stored_file_decodes_alone(drawn, tmp_path, picture):
    write_picture("사진.png", picture)
    assert run("--image", "사진.png", "--scales", "0.5,2", "--block-size", 5, "--out", "결과/1") == 0
    (tmp_path / "사진.png").unlink()
    assert run("--decode", "결과/1/compressed_image_scale2.npy") == 0
    decoded = read_picture("decompressed_image.png")
    assert decoded.shape == picture.shape
    assert np.array_equal(decoded, read_picture("결과/1/decompressed_image_scale2.png"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["nothing.jpg"], "no picture"),
        (["--decode", "nothing.npy"], "no file"),
        (["--decode", "decompressed_image.png"], "damaged"),
        (["decompressed_image.png"], "overwrite"),
        (["--out", "decompressed_image.png"], "Cannot use"),
    ],
)
def test_bad_input_is_explained_and_nothing_is_lost(drawn, capsys, arguments, words):
    write_picture("decompressed_image.png", sample_crop())
    assert run(*arguments) == 1
    assert words in capsys.readouterr().err
    assert np.array_equal(read_picture("decompressed_image.png"), sample_crop())


@pytest.mark.parametrize("option", ["--block-size=0", "--block-size=2.5", "--scales=0", "--scales=nan"])
def test_bad_options_are_refused(drawn, capsys, option):
    with pytest.raises(SystemExit):
        run(option)
    assert f'"{option.partition("=")[2]}" is not' in capsys.readouterr().err


def test_progress_moves_with_each_block_of_a_channel(monkeypatch):
    steps, whole_encode = [], JPEG.encode

    def block_by_block(img, block_size, scale):
        for done, block in enumerate(JPEG.image_to_blocks(img, block_size)):
            assert sum(steps) == done
            DiscreteCosineTransform.spatial_to_frequency(spatial_domain=block - 128.0)
        return whole_encode(img, block_size, scale)

    monkeypatch.setattr(JPEG, "encode", block_by_block)
    before = dict(vars(DiscreteCosineTransform))
    StudentCodec(steps.append).compress(sample_crop()[:16, :24, :1], Settings(16, 24, 1, 16, 24, 8, 1))
    assert sum(steps) == 6
    assert dict(vars(DiscreteCosineTransform)) == before


def test_run_core_in_korean_on_a_cp949_console(tmp_path):
    space = Workspace.solved(tmp_path, language="ko")
    done = space.run("-m", "jpeg", "run", "core", "--out", "결과", encoding="cp949")
    assert done.returncode == 0
    assert "스케일 10: PSNR" in done.stdout
    assert "남은 시간" in done.stderr
    assert "Glyph" not in done.stderr
    assert read_picture(space.root / "결과" / "comparison.png").std() > 50


def test_a_stub_is_named(tmp_path):
    done = Workspace.solved(tmp_path).unsolve("jpeg/scanning.py").run("main.py")
    assert done.returncode == 1
    assert "Not written yet: zigzag.encode" in done.stderr


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("ZigzagScanning.decode = lambda *arguments: 1 / 0", "ZeroDivisionError"),
        ("x = ???", "SyntaxError"),
        ("ZigzagScanning.decode = lambda *arguments: exit()", "SystemExit"),
    ],
)
def test_an_error_shows_the_students_lines_alone(tmp_path, code, words):
    done = Workspace.solved(tmp_path).add("jpeg/scanning.py", code).run("main.py")
    assert done.returncode == 1
    assert re.search(rf"jpeg/scanning\.py:\d+.*\n +{re.escape(code)}\n{words}", done.stderr)
    assert "support" not in done.stderr
