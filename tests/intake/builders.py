"""Generated hand-ins: a dict of names and bytes, written as a folder or a zip."""

import io
import re
import zipfile

from grader.intake.completeness import REFERENCE
from grader.intake.finding import find_submissions
from grader.intake.reading import read_contents
from grader.intake.submission import Source

EXPECTED = ["jpeg/dct.py", "jpeg/scanning.py", "jpeg/jpeg.py", "main.py"]
SOLVED = {name: (REFERENCE / name).read_bytes().replace(b"\r\n", b"\n") for name in EXPECTED}
STEM = "[IP]202012345_학생가_12주차_과제"
OTHER_STEM = "[IP]202054321_학생나_12주차_과제"
PDF = b"%PDF-1.4 the report"


def with_gaps(gap):
    solution = re.compile(rb"# BEGIN SOLUTION \w.*?# END SOLUTION", re.DOTALL)
    return {name: solution.sub(gap, source) for name, source in SOLVED.items()}


SKELETON = with_gaps(b'raise NotImplementedError("task")')
COURSE_SKELETON = with_gaps(b"result = ???\n        return result")


def signed(signature):
    """A solution that can be told from the others by `signature_of`."""
    return {**SOLVED, "main.py": SOLVED["main.py"] + f"# {signature}".encode()}


def signature_of(submission):
    return contents_of(submission).files["main.py"].decode().rpartition("# ")[2]


def under(folder, files):
    return {f"{folder}/{name}": data for name, data in files.items()}


def flattened(files):
    return {name.rpartition("/")[2]: data for name, data in files.items()}


def zipped(files, compression=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, data in files.items():
            info = zipfile.ZipInfo()
            info.filename = name  # The constructor would replace backslashes on Windows.
            archive.writestr(info, data, compression)
    return buffer.getvalue()


def zipped_without_utf8_flag(files, encoding):
    """zipfile flags every name that is not ASCII, so placeholders of the same length are replaced."""
    names = {str(index).ljust(len(name.encode(encoding)), "~"): name for index, name in enumerate(files)}
    data = zipped({placeholder: files[name] for placeholder, name in names.items()})
    for placeholder, name in sorted(names.items(), key=lambda item: -len(item[0])):
        data = data.replace(placeholder.encode(), name.encode(encoding))
    return data


def write(path, files):
    """As a zip if `path` ends in .zip, else as a folder."""
    if path.suffix == ".zip":
        write(path.parent, {path.name: zipped(files)})
        return path
    path.mkdir(parents=True, exist_ok=True)
    for name, data in files.items():
        (path / name).parent.mkdir(parents=True, exist_ok=True)
        if name.endswith("/"):
            (path / name).mkdir(exist_ok=True)
        else:
            (path / name).write_bytes(data)
    return path


def read(path, expected=EXPECTED):
    return read_contents(Source(path), expected, read_report=False)


def contents_of(submission):
    return read_contents(submission.source, EXPECTED, read_report=False)


def by_key(path, roster=None, **options):
    return {found.key: found for found in find_submissions([path], roster, **options).submissions}


def code_of(contents):
    return {name: data for name, data in contents.files.items() if name in EXPECTED}


def codes(flagged):
    return [flag.code for flag in flagged.flags]
