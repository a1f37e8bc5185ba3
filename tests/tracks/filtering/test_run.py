"""`python -m jpeg run filtering`."""

import re

import numpy as np
import pytest

from grader.kit.pictures import read_picture, sample_photograph, write_picture
from grader.tracks.filtering.given.runs import filtering as run
from reference.jpeg.tracks import filtering, filtering_edges, filtering_masks


@pytest.fixture
def saved(monkeypatch, tmp_path):
    """The names of the figures, which are not drawn: that takes most of a run's time."""
    names = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(run, "save_and_show", lambda figure, path, say, show: names.append(path.stem))
    return names


def test_a_photograph_gives_three_figures_and_its_numbers(tmp_path, capsys):
    write_picture(tmp_path / "사진 [1].png", sample_photograph())
    assert run.main([str(tmp_path / "사진 [1].png"), "--out", str(tmp_path / "결과"), "--no-show"]) == 0
    printed = capsys.readouterr().out
    assert "Reduced to 341 wide and 400 high" in printed
    band, notch, removal = map(float, re.findall(r"\(\+([\d.]+) dB\)", printed))
    assert notch > band > 10 and removal > 10
    ideal, gaussian = map(float, re.findall(r"edge by ([\d.]+)%", printed))
    assert 8 < ideal < 10 and gaussian == 0  # Gibbs's overshoot is about 9%.
    for name in ("passes", "noise", "edges"):
        assert read_picture(tmp_path / "결과" / f"filtering_{name}.png").std() > 50


@pytest.mark.parametrize("shape", [(12, 12), (13, 400), (40, 17, 3)])
def test_small_grey_narrow_and_flat_pictures_work(saved, shape):
    write_picture("flat.png", np.full(shape, 90))
    assert run.main(["flat.png"]) == 0
    assert len(saved) == 3


def test_the_default_picture_gives_hysteresis_something_to_drop(saved, capsys):
    assert run.main([]) == 0
    counts = re.search(r"Edges: (\d+) .* (\d+) of the (\d+) .*\((\d+) dropped", capsys.readouterr().out)
    strong, kept, weak, dropped = map(int, counts.groups())
    assert weak - kept == dropped > 300
    assert strong + kept < 341 * 400 / 4


def test_an_unwritten_task_is_named_and_the_other_figures_are_made(saved, monkeypatch, capsys):
    def stub(labels):
        raise NotImplementedError("filtering.hysteresis")

    monkeypatch.setattr(filtering_edges, "hysteresis", stub)
    assert run.main([]) == 1
    assert "Not written yet: filtering.hysteresis" in capsys.readouterr().err
    assert saved == ["filtering_passes", "filtering_noise"]


def test_an_answer_of_the_wrong_form_names_its_task(saved, monkeypatch, capsys):
    monkeypatch.setattr(filtering_masks, "ideal_high_pass", lambda shape, cutoff: None)
    assert run.main([]) == 1
    assert "python -m jpeg filtering.ideal_high\n" in capsys.readouterr().err


def test_lists_and_a_changed_argument_give_the_same_numbers(saved, monkeypatch, capsys):
    def in_place(image, right=filtering.remove_noise):
        image[:] = right(image)
        return image.tolist()

    run.main([])
    expected = capsys.readouterr().out
    monkeypatch.setattr(filtering, "remove_noise", in_place)
    assert run.main([]) == 0
    assert capsys.readouterr().out == expected


@pytest.mark.parametrize(
    ("name", "shape", "message"),
    [
        ("missing.png", None, "There is no picture"),
        ("tiny.png", (11, 50), "too small"),
        ("strip.png", (20, 2000), "too narrow"),
        ("filtering_noise.png", (20, 20), "would overwrite"),
    ],
)
def test_a_picture_that_cannot_be_used_is_refused(saved, capsys, name, shape, message):
    if shape:
        write_picture(name, np.zeros(shape))
    assert run.main([name]) == 1
    assert message in capsys.readouterr().err
    assert not saved
