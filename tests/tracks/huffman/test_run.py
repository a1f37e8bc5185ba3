"""`python -m jpeg run huffman`."""

import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import cv2
import numpy as np
import pytest

import reference
from grader.kit.catalogue import Catalogue
from grader.kit.pictures import read_picture, sample_crop, write_picture
from grader.tracks.huffman.given.runs.huffman import main
from grader.tracks.huffman.given.runs.huffman_codec import round_trip
from grader.tracks.huffman.given.runs.huffman_report import verdict
from reference.jpeg.tracks import huffman, huffman_adaptive, huffman_measures


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_run_prints_true_figures_and_another_process_decodes_its_file(tmp_path, capsys):
    photo = tmp_path / "내 사진.png"
    write_picture(photo, sample_crop())
    assert main([str(photo), "--out", "결과", "--no-show"]) == 0
    photo.unlink()
    printed, out = capsys.readouterr().out, tmp_path / "결과"
    rows = {line[:26].strip(): line[26:].split() for line in printed.splitlines()}
    grey = cv2.cvtColor(sample_crop(), cv2.COLOR_RGB2GRAY)
    for column, mode in enumerate(("plain", "adaptive")):
        assert rows["PSNR (dB)"][column] == f"{cv2.PSNR(grey, read_picture(out / f'huffman_{mode}.png')):.2f}"
        assert rows["File size (bytes)"][column] == f"{(out / f'huffman_{mode}.huff').stat().st_size:,}"
    assert rows["Factors (bits)"] == ["0", str(3 * 16 * 19)]
    assert "At the same size" in printed
    for name in ("huffman_comparison.png", "huffman_rate_distortion.png"):
        assert read_picture(out / name).std() > 10
    command = [
        sys.executable,
        "-m",
        "jpeg",
        "run",
        "huffman",
        "--decode",
        out / "huffman_adaptive.huff",
        "--out",
        tmp_path,
    ]
    subprocess.run(
        command, cwd=Path(reference.__file__).parent, env={**os.environ, "PYTHONUTF8": "1"}, check=True
    )
    assert (tmp_path / "huffman_adaptive.png").read_bytes() == (out / "huffman_adaptive.png").read_bytes()


def test_a_picture_of_one_symbol_works(capsys):
    write_picture("grey.png", np.full((3, 20), 128, np.uint8))
    assert main(["grey.png", "--no-show"]) == 0
    assert "too small or too flat" in capsys.readouterr().out
    assert (read_picture("huffman_adaptive.png") == 128).all()


def test_the_picture_is_never_overwritten(capsys):
    write_picture("huffman_plain.png", sample_crop())
    assert main(["huffman_plain.png", "--no-show"]) == 1
    assert "would overwrite" in capsys.readouterr().err
    assert np.array_equal(read_picture("huffman_plain.png"), sample_crop())


@pytest.mark.parametrize(
    ("module", "name", "spoil", "task"),
    [
        (huffman, "build_code_table", lambda table: dict.fromkeys(table, "0"), "table"),
        (huffman, "encode_symbols", list, "encode"),
        (huffman, "decode_bits", lambda symbols: symbols[:-1], "decode"),
        (huffman, "decode_bits", lambda symbols: list(map(str, symbols)), "decode"),
        (huffman_measures, "psnr", lambda value: None, "psnr"),
        (huffman_measures, "bits_per_pixel", lambda value: float("nan"), "bpp"),
        (huffman_adaptive, "choose_factors", lambda factors: [7] * len(factors), "factors"),
        (huffman_adaptive, "image_to_symbols", lambda symbols: [symbols], "quantize"),
        (huffman_adaptive, "image_to_symbols", lambda symbols: [0.5, *symbols[1:]], "quantize"),
        (huffman_adaptive, "image_to_symbols", lambda symbols: [1] * 64 + symbols, "quantize"),
        (huffman_adaptive, "symbols_to_image", np.transpose, "restore"),
    ],
)
def test_an_unusable_answer_names_its_task(monkeypatch, capsys, module, name, spoil, task):
    right = getattr(module, name)
    monkeypatch.setattr(module, name, lambda *arguments: spoil(right(*arguments)))
    assert main(["--no-show"]) == 1
    assert f"python -m jpeg huffman.{task}" in capsys.readouterr().err


def test_other_right_forms_give_the_same_file(tmp_path, monkeypatch):
    picture = sample_crop()[..., 1]
    round_trip(picture, 1, True, tmp_path / "ours")
    quantize, choose = huffman_adaptive.image_to_symbols, huffman_adaptive.choose_factors
    monkeypatch.setattr(huffman_adaptive, "choose_factors", lambda *arguments: np.float32(choose(*arguments)))
    monkeypatch.setattr(
        huffman_adaptive,
        "image_to_symbols",
        lambda *arguments: tuple(s if s == "EOB" else np.float32(s) for s in quantize(*arguments)),
    )
    round_trip(picture, 1, True, tmp_path / "theirs")
    assert (tmp_path / "ours").read_bytes() == (tmp_path / "theirs").read_bytes()


@pytest.mark.parametrize(
    ("bpp", "psnr", "words"),
    [
        (1.5, 33, "1.00 dB better"),
        (1.25, 30.5, "0.50 dB worse"),
        (1.5, 32.01, "within 0.05"),
        (3, 40, "too small"),
    ],
)
def test_the_verdict_reads_the_plain_curve_at_the_same_size(bpp, psnr, words):
    plain = {1: SimpleNamespace(bpp=2, psnr=34), 2: SimpleNamespace(bpp=1, psnr=30)}
    assert words in verdict(
        {"plain": plain, "adaptive": {1: SimpleNamespace(bpp=bpp, psnr=psnr)}}, Catalogue()
    )


def test_the_range_takes_in_the_corners_of_both_curves_where_they_overlap():
    def curve(*points):
        return {scale: SimpleNamespace(bpp=bpp, psnr=psnr) for scale, (bpp, psnr) in enumerate(points, 1)}

    trials = {
        "plain": curve((0.5, 10), (1, 30), (2, 35), (3, 36)),
        "adaptive": curve((1, 30.5), (3, 35.5), (4, 60)),
    }
    assert "from -2.00 to +0.50 dB" in verdict(trials, Catalogue())
