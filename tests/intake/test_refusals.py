"""Archives that cannot be graded, limits, links and fingerprints."""

import os
import random
import struct
import tracemalloc
import zipfile
import zlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.course.errors import InputError
from grader.intake import archives, limits, streams
from grader.intake.reading import fingerprint
from grader.intake.submission import Source
from tests.intake.builders import (
    PDF,
    SKELETON,
    SOLVED,
    by_key,
    code_of,
    codes,
    contents_of,
    read,
    signed,
    under,
    write,
    zipped,
)

GOOD = zipped(SOLVED, zipfile.ZIP_STORED)


def patched(data, offset, value):
    """Changes a field of every record in the zip's list of entries."""
    head, *records = data.split(b"PK\x01\x02")
    start, end = offset - 4, offset - 4 + len(value)
    return b"PK\x01\x02".join([head, *(record[:start] + value + record[end:] for record in records)])


BAD = {
    "cut.zip": (GOOD[: len(GOOD) // 2], "damaged", "cut short"),
    "flipped.zip": (GOOD.replace(b"spatial_domain", b"spatial_dOmain"), "damaged", "dct.py"),
    "method.zip": (patched(GOOD, 10, b"\x09\0"), "damaged", "compression method"),
    "locked.zip": (patched(GOOD, 8, b"\1\0"), "encrypted", "password"),
    "nothing.zip": (b"", "empty", "0 bytes"),
    "no_entries.zip": (zipped({}), "empty", "no files"),
    "litter.zip": (zipped({"a/": b"", ".DS_Store": b"1"}), "empty", "no files"),
    "text.zip": (b"see my repository", "not_zip", "not a zip"),
    "renamed.zip": (b"Rar!\x1a\x07\0", "not_zip", "RAR"),
    "alzip.egg": (b"EGGA\0\1", "not_zip", "ALZip"),
    "seven.7z": (b"7z\xbc\xaf\x27\x1c", "not_zip", "7-Zip"),
    "inner.zip": (zipped({"code.zip": GOOD[:99]}), "damaged", "code.zip"),
    "notebook.zip": (zipped({"hw.ipynb": b"{}", "other.py": b""}), "no_code", "hw.ipynb"),
}


@pytest.mark.parametrize("download", ["class", "class.zip"])
def test_each_bad_archive_has_its_status_and_the_batch_goes_on(tmp_path, download):
    files = {name: data for name, (data, _, _) in BAD.items()} | {"good.zip": GOOD}
    found = {s.label: contents_of(s) for s in by_key(write(tmp_path / download, files)).values()}
    assert found.pop("good.zip").status == "ok"
    assert {name: c.status for name, c in found.items()} == {name: bad[1] for name, bad in BAD.items()}
    for name, (_, _, cause) in BAD.items():
        assert cause in found[name].cause


@pytest.mark.parametrize("bad", ["cut.zip", "locked.zip"])
def test_an_unreadable_zip_beside_other_code_is_flagged(tmp_path, bad):
    contents = read(write(tmp_path / "a.zip", SKELETON | {bad: BAD[bad][0]}))
    assert code_of(contents) == SKELETON
    assert "unread_file" in codes(contents)


def test_damage_to_an_unneeded_file_does_no_harm(tmp_path):
    data = zipped(SOLVED | {"venv/Lib/a.py": b"@@@@", "image.jpg": b"@@@@"}, zipfile.ZIP_STORED)
    contents = read(write(tmp_path, {"a.zip": data.replace(b"@@@@", b"!!!!")}) / "a.zip")
    assert (code_of(contents), contents.flags) == (SOLVED, ())


def test_random_damage_gives_a_status_or_the_right_code(tmp_path):
    generator, statuses = random.Random(1), set()
    small = {"main.py": b"x = 1\n", "jpeg/dct.py": b"y = 2\n"}
    whole = zipped(small | {"a.pdf": PDF, "b.zip": zipped({"c.txt": b"1"})})
    for _ in range(400):
        data = bytearray(whole)
        for _ in range(generator.randint(1, 4)):
            data[generator.randrange(len(data))] = generator.randrange(256)
        for submission in by_key(write(tmp_path, {"a.zip": data}) / "a.zip").values():
            contents = contents_of(submission)
            statuses.add(contents.status)
            assert code_of(contents).items() <= small.items()
    assert {"ok", "damaged"} <= statuses


def test_fifty_thousand_entries_are_fine_and_past_the_limit_none_is_parsed(tmp_path, monkeypatch):
    venv = {f"venv/Lib/site-packages/p/{index}.py": b"" for index in range(50_000)}
    path = write(tmp_path, {"a.zip": zipped(SOLVED | venv, zipfile.ZIP_STORED)}) / "a.zip"
    assert code_of(read(path)) == SOLVED
    monkeypatch.setattr(limits, "ENTRIES", 50_000)
    monkeypatch.delattr(zipfile, "ZipFile")
    assert (read(path).status, read(path).cause) == ("too_large", "a.zip has more than 50,000 entries")


@pytest.mark.parametrize(("size", "status"), [(500 * limits.MB, "ok"), (limits.ARCHIVE_BYTES, "too_large")])
def test_size_limit(tmp_path, size, status):
    with open(tmp_path / "a.zip", "wb") as file:
        file.seek(size)  # A zip may start anywhere in its file, and the hole takes no disk.
        file.write(GOOD)
    assert read(tmp_path / "a.zip").status == status


def peak_memory(function):
    tracemalloc.start()
    try:
        return function(), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("compression", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_bomb_is_not_unpacked_even_if_it_lies_about_its_size(tmp_path, compression):
    bomb = zipped({"main.py": bytes(30 * limits.MB)}, compression)
    write(tmp_path, {"honest.zip": bomb, "lying.zip": patched(bomb, 24, struct.pack("<I", 100))})
    statuses, peak = peak_memory(lambda: [read(tmp_path / n).status for n in ("honest.zip", "lying.zip")])
    assert statuses == ["too_large", "damaged"]
    assert peak < 10 * limits.MB


@pytest.mark.parametrize("compression", [zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])
def test_a_large_zip_in_a_zip_is_read_in_place(tmp_path, compression):
    inner = zipped({"video.mp4": bytes(2 * archives._IN_MEMORY_BYTES)} | SOLVED, zipfile.ZIP_STORED)
    write(tmp_path, {"a.zip": zipped({"inner.zip": inner}, compression)})
    contents, peak = peak_memory(lambda: read(tmp_path / "a.zip"))
    assert code_of(contents) == SOLVED
    assert peak < 10 * limits.MB


NOISE = random.Random(1).randbytes(100_000) + bytes(9 * limits.MB) + random.Random(2).randbytes(300_000)
INFLATER = streams.Inflater(streams.view_of_bytes(zlib.compress(NOISE, 1)[2:-4]))


@settings(max_examples=60, derandomize=True, deadline=None, database=None)
@given(st.integers(0, len(NOISE)), st.integers(1, 600_000), st.booleans())
def test_random_access_to_a_deflated_stream(distance, count, from_end):
    offset = len(NOISE) - distance if from_end else distance
    assert INFLATER.read_at(offset, count) == NOISE[offset : offset + count]


def test_zips_that_multiply_are_refused_or_stop_the_run_by_name(tmp_path, monkeypatch):
    data = zipped({"a.txt": b""})
    for _ in range(3):
        data = zipped({f"x{index}.zip": data for index in range(60)})
    write(tmp_path, {"a_1_900_hw.zip": data, "bomb.zip": data})
    [submission] = by_key(tmp_path / "a_1_900_hw.zip").values()
    assert contents_of(submission).status == "too_large"
    monkeypatch.setattr(limits, "HAND_INS", 100)
    with pytest.raises(InputError, match=r"bomb\.zip"):
        by_key(tmp_path / "bomb.zip")


def test_zips_nested_without_end_are_refused(tmp_path):
    data = GOOD
    for _ in range(12):
        data = zipped({"a.zip": data})
    [submission] = by_key(write(tmp_path, {"a.zip": data}) / "a.zip").values()
    assert contents_of(submission).status == "too_large"


@pytest.mark.skipif(os.name == "nt", reason="making links needs a privilege")
def test_links_and_pipes_are_never_followed(tmp_path):
    other = write(tmp_path / "other", SOLVED)
    mine = write(tmp_path / "mine", {"main.py": b"x = 1\n"})
    (mine / "jpeg").symlink_to(other / "jpeg")
    (mine / "helper.py").symlink_to(other / "main.py")
    os.mkfifo(mine / "pipe.py")
    [submission] = by_key(mine).values()
    contents = contents_of(submission)
    assert (contents.files, codes(contents)) == ({"main.py": b"x = 1\n"}, ["link"] * 3)
    before = fingerprint(submission.source)
    (other / "main.py").write_bytes(b"changed")
    assert fingerprint(submission.source) == before


def test_a_link_in_a_zip_is_not_taken_for_source(tmp_path):
    link = patched(zipped({"main.py": b"../other/main.py"}), 38, struct.pack("<I", 0o120777 << 16))
    contents = read(write(tmp_path, {"a.zip": link}) / "a.zip")
    assert (contents.files, codes(contents)) == ({}, ["link"])


def test_a_vanished_submission_is_reported(tmp_path):
    assert read(tmp_path / "gone.zip").status == "damaged"
    assert fingerprint(Source(tmp_path / "gone.zip")) != fingerprint(Source(write(tmp_path / "gone.zip", {})))


@pytest.mark.parametrize("download", ["class", "class.zip"])
@pytest.mark.parametrize("pack", [under, lambda name, files: {f"{name}.zip": zipped(files)}])
def test_a_fingerprint_follows_its_own_content_and_names(tmp_path, download, pack):
    def of_first(run, name="a", first="1", second="1", report=PDF):
        files = pack(name, signed(first)) | pack("z", signed(second)) | {f"{name}.pdf": report}
        return fingerprint(by_key(write(tmp_path / run / download, files))[name].source)

    before = of_first("1")
    assert of_first("2", second="2") == before
    changed = {of_first("3", first="2"), of_first("4", name="b"), of_first("5", report=PDF.upper())}
    assert len(changed - {before}) == 3
