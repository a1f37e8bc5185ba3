"""`python -m jpeg pack`: runs the self-tests, writes the zip, and warns of what would be deducted."""

import argparse
import io
import os
import re
import sys
import unicodedata
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from .catalogue import Catalogue
from .console import as_text, coloured
from .course import load_course
from .errors import ROOT, UserError, explain, run_command
from .hand_in import HandIn, HandInRules, ReportFacts, check_hand_in, looks_like_pdf, part_title
from .home_record import HOME_RECORD, home_record
from .options import path_option
from .packing_list import packing_list
from .selftest import run_selftests

_NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]')
_LONGEST_FIELD = 50
_MOST_LISTED = 10
_NO_REPORT = "-"  # Typed where Enter would take the offered PDF.


@dataclass(frozen=True)
class Report:
    """The report that goes into the zip."""

    facts: ReportFacts  # Under its name in the zip.
    data: bytes


def main(argv: Sequence[str]) -> int:
    """Run the command with these arguments, and return its exit status."""
    return run_command(lambda say: _pack(_parse(argv, say), say))


def _parse(argv: Sequence[str], say: Catalogue) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m jpeg pack", description=say("pack.help"))
    parser.add_argument("--student-id", metavar="NUMBER", help=say("pack.student_id"))
    parser.add_argument("--name", help=say("pack.name"))
    parser.add_argument("--report", metavar="FILE", help=say("pack.report_help"))
    parser.add_argument("--out", type=path_option, default=Path(), metavar="DIR", help=say("option.out"))
    return parser.parse_args(argv)


def _pack(options: argparse.Namespace, say: Catalogue) -> int:
    course = load_course()
    rules = HandInRules.from_dict(
        {"name_template": course.plain_name} if course.plain_name else course.hand_in
    )
    student_id = _student_id(options.student_id, rules, say)
    name = _field(options.name, "--name", say("pack.name"), say)
    stem = rules.stem(student_id, name)
    if course.plain_name:  # The assignment has no report, so the student is not asked for one.
        report = _read_report(options.report or "", stem)
    else:
        report = _choose_report(options.report, stem, say)
    target = options.out if options.out.suffix.lower() == ".zip" else options.out / f"{stem}.zip"
    contents = packing_list(ROOT)
    warnings, passed = _selftest_warnings(say)
    made = {f"{folder}/": b"" for folder in contents.folders} | {HOME_RECORD: home_record(passed)}
    _write_zip(target, contents.files, made | ({report.facts.name: report.data} if report else {}))
    if notebooks := [name for name in contents.files if name.endswith(".ipynb")]:
        warnings.append(say("pack.notebooks", files=", ".join(notebooks)))
    if contents.left_out:
        listed = ", ".join(contents.left_out[:_MOST_LISTED])
        if len(contents.left_out) > _MOST_LISTED:
            listed += ", ..."
        warnings.append(say("pack.left_out", files=listed))
    if not rules.is_student_id(student_id):
        warnings.append(say("pack.odd_id", student_id=student_id, digits=rules.student_id_digits))
    hand_in = HandIn(
        target.name, (ROOT / "jpeg").is_dir(), report.facts if report else None, student_id, name
    )
    print()
    for warning in warnings + ([] if course.plain_name else _rule_warnings(rules, hand_in, report, say)):
        print(coloured(as_text(f"* {warning}"), "yellow"))
    count = len(contents.files) + (2 if report else 1)  # With the record of the self-tests.
    print(coloured(as_text(say("pack.done", path=target.resolve(), count=count)), "green"))
    return 0


def _on_terminal() -> bool:
    if sys.stdin is None or not sys.stdin.isatty():
        return False
    # On Windows the NUL device is a tty too. Python opens a real console through another class.
    return os.name != "nt" or not isinstance(
        getattr(getattr(sys.stdin, "buffer", None), "raw", None), io.FileIO
    )


def _ask(prompt: str, check: Callable[[str], object], say: Catalogue) -> str:
    """Asks until `check` takes the answer."""
    while True:
        try:
            answer = input(f"{prompt}: ")
            check(answer)
            return answer
        except EOFError:
            raise UserError("pack.no_answer") from None
        except UserError as error:
            print(explain(error, say))


def _field(given: str | None, flag: str, prompt: str, say: Catalogue) -> str:
    def cleaned(text: str) -> str:
        # NFKC also mends the full-width digits that a Korean keyboard can type.
        text = " ".join(unicodedata.normalize("NFKC", text).replace("\ufeff", "").split())
        if not 0 < len(text) <= _LONGEST_FIELD or _NOT_IN_FILE_NAMES.search(text):
            raise UserError("pack.bad_field", flag=flag, text=text, most=_LONGEST_FIELD)
        return text

    if given is None and not _on_terminal():
        raise UserError("pack.missing_flag", flag=flag)
    return cleaned(_ask(prompt, cleaned, say) if given is None else given)


def _student_id(given: str | None, rules: HandInRules, say: Catalogue) -> str:
    """A typed number is asked for until it fits. The option takes any, for a student whose number differs."""
    while True:
        student_id = _field(given, "--student-id", say("pack.student_id"), say)
        if given is not None or rules.is_student_id(student_id):
            return student_id
        print(as_text(say("pack.retype_id", student_id=student_id, digits=rules.student_id_digits)))


def _choose_report(given: str | None, stem: str, say: Catalogue) -> Report | None:
    """Take the report that was named, or else a PDF that has the right name, or else ask for one."""
    if given is None:
        named = [folder / f"{stem}.pdf" for folder in (Path.cwd(), ROOT)]
        given = next((str(path) for path in named if path.is_file()), None)
        if given is not None:
            print(as_text(say("pack.found_report", path=given)))
    if given is None and _on_terminal():
        return _ask_for_report(stem, say)
    return _read_report(given or "", stem)


def _ask_for_report(stem: str, say: Catalogue) -> Report | None:
    offered = _only_pdf()

    def read(answer: str) -> Report | None:
        if answer.strip() == _NO_REPORT:
            return None
        return _read_report(answer.strip() or str(offered or ""), stem)

    prompt = say("pack.report_prompt")
    if offered is not None:
        prompt = as_text(say("pack.default_report_prompt", name=offered.name, none=_NO_REPORT))
    return read(_ask(prompt, read, say))


def _only_pdf() -> Path | None:
    """Find the folder's only PDF. It is offered, never just taken, since it could be lecture slides."""
    found = [
        path
        for folder in {Path.cwd().resolve(), ROOT.resolve()}
        for path in folder.glob("*")
        if path.suffix.lower() == ".pdf" and not path.name.startswith(".") and path.is_file()
    ]
    return found[0] if len(found) == 1 else None


def _read_report(text: str, stem: str) -> Report | None:
    if not text.strip():
        return None
    # A terminal on macOS or Linux puts backslashes into the path of a file that is dropped on it.
    spellings = (path_option(text), path_option(re.sub(r"\\(.)", r"\1", text)))
    path = next((path for path in spellings if path.is_file()), None)
    if path is None:
        raise UserError("file.missing", path=spellings[0])
    if path.suffix.lower() == ".zip":
        raise UserError("pack.zip_as_report", path=path)
    data = path.read_bytes()
    is_pdf = looks_like_pdf(data)
    # An image object's header is never compressed. Finding none proves nothing: a drawing has none.
    has_picture = True if is_pdf and re.search(rb"/Subtype\s*/Image\b", data) else None
    return Report(ReportFacts(stem + (".pdf" if is_pdf else path.suffix), is_pdf, None, has_picture), data)


def _selftest_warnings(say: Catalogue) -> tuple[list[str], dict[str, bool]]:
    """Run the self-tests. Returns the warnings, and whether each task passed."""
    warnings: list[str] = []
    try:
        passed = run_selftests(warnings=warnings)
    except Exception as error:  # A student at the deadline needs the zip whatever has broken.
        return [say("pack.untested", cause=f"{type(error).__name__}: {error}")], {}
    if failing := [task for task in passed if not passed[task]]:
        warnings.append(say("pack.unfinished", tasks=", ".join(failing)))
    return warnings, passed


def _write_zip(target: Path, files: dict[str, Path], made: dict[str, bytes]) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    partial = target.with_name(f".{target.name}.part")  # An earlier zip stays until this one is whole.
    try:
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for name, path in files.items():
                archive.write(path, name)
            for name, data in made.items():
                archive.writestr(name, data)
        partial.replace(target)
    except OSError as error:
        culprit = target if error.filename in (None, str(partial)) else error.filename
        raise UserError("error.file", path=culprit, cause=error.strerror) from None
    finally:
        partial.unlink(missing_ok=True)


def _rule_warnings(rules: HandInRules, hand_in: HandIn, report: Report | None, say: Catalogue) -> list[str]:
    verdict = check_hand_in(rules, hand_in, say)
    # A course without rules deducts nothing, but its students still want to hear of a forgotten report.
    key = "pack.deduction" if load_course().hand_in else "pack.remark"
    warnings = [say(key, points=finding.points, reason=finding.reason) for finding in verdict.findings]
    if report is not None and report.facts.is_pdf and b"%%EOF" not in report.data[-2048:]:
        warnings.append(say("pack.cut_report"))
    if "picture" in verdict.unchecked and report is not None and report.facts.is_pdf:
        key = "pack.possible_deduction" if load_course().hand_in else "pack.remark"
        points = rules.deductions["report_picture"]
        warnings.append(say(key, points=points, reason=say("pack.no_picture_found")))
    if parts := [
        say("pack.part", title=part_title(part, rules, say), keywords=", ".join(rules.parts[part]))
        for part in verdict.unchecked
        if part != "picture"
    ]:
        warnings.append("\n    ".join([say("pack.unchecked"), *parts]))
    return warnings
