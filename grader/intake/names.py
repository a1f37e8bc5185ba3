"""What the name of a file or folder tells."""

import re
import unicodedata
from functools import cached_property

from ..lms.forms import STUDENT_NUMBER

PACKAGE = "jpeg"
ARCHIVES = (".zip", ".zipx", ".7z", ".rar", ".egg", ".alz", ".tar", ".tgz", ".gz", ".bz2", ".xz")
CORE_FILES = {"main.py", "dct.py", "scanning.py", "jpeg.py"}
DOCUMENTS = (".pdf", ".hwp", ".hwpx", ".docx", ".doc", ".odt", ".rtf", ".pages")
# The rest are a report only if they are named as one.
REPORTS = (*DOCUMENTS, ".pptx", ".ppt", ".odp", ".key", ".show", ".xlsx", ".txt", ".md", ".tex", ".ipynb")
# So are these, but they may run when they are opened.
ACTIVE_REPORTS = (".html", ".htm", ".mht", ".docm", ".pptm", ".xls")
DATA = (".npy", ".txt", ".csv", ".json")

# What a browser or Canvas adds to a name that is taken.
_REPEATS = re.compile(r"(?:[ _]?\([0-9]{1,2}\)|\[[0-9]{1,2}\]|-[0-9]{1,2}){1,6}$")
_WORD = re.compile(r"[0-9]+|[a-z]+|[가-힣]+|[^\W0-9a-z가-힣_]+")


class Keywords:
    """English words match whole. Korean ones match anywhere, since names join them without spaces."""

    def __init__(self, entries: str) -> None:
        self.entries = entries

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        entries = sorted(self.entries.split(), key=len, reverse=True)
        english = "|".join(word for word in entries if word.isascii())
        return re.compile(
            "|".join([f"(?<![a-z])(?:{english})s?(?![a-z])", *(w for w in entries if not w.isascii())])
        )

    def occurs_in(self, name: str) -> bool:
        """Whether `name` holds one of the words."""
        return bool(self._pattern.search(_spaced(name)))

    def other_words(self, name: str) -> list[str]:
        """The words of `name` that are neither in the vocabulary nor numbers."""
        return [word for word in _WORD.findall(self._pattern.sub(" ", _spaced(name))) if not word.isdigit()]


SPARE_COPY = Keywords(
    "skeleton starter template original orig handout given provided untouched stub blank backup bak old copy "
    "draft 스켈레톤 뼈대 원본 배포 배포용 제공 백업 복사본 사본 템플릿 예제"
)
OWN_WORK = Keywords(
    "solution solved answer final code src source hw homework assignment project python work my mine new "
    "mywork mycode done submit submission jpeg ip week lab ver version v try attempt first second "
    "report result output image img picture figure screenshot data doc test "
    "과제 숙제 주차 코드 소스 제출 제출용 제출본 최종 최종본 완성 완성본 수정본 풀이 실습 영상처리 "
    "보고서 결과 사진 이미지 폴더"
)
WHOLE_CLASS = Keywords(
    "submissions subs students class download section export batch inbox cohort handins uploads gradebook "
    "분반 전체 제출물 일괄 수강생"
)
LATER = Keywords("final resubmit resubmission revised fixed late 최종 수정 재제출 지각 추가")
NOBODY = Keywords(f"{SPARE_COPY.entries} {OWN_WORK.entries}")


def _spaced(name: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()


def readable(raw: bytes) -> str:
    """A name that came without its encoding: macOS and Linux write UTF-8, Korean Windows CP949."""
    for encoding in ("utf-8", "cp949"):
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    return raw.decode("cp437")


def composed(text: str) -> str:
    """`text` with whole Hangul syllables. macOS stores them as separate letters in file names."""
    return unicodedata.normalize("NFC", text)


def suffix(name: str) -> str:
    """The end of a file's name, such as ".zip", in lower case."""
    dot = name.rfind(".")
    return name[dot:].lower() if dot > 0 else ""


def stem(name: str) -> str:
    """A file's name without its suffix."""
    return name[: len(name) - len(suffix(name))]


def repeat_numbers(title: str) -> tuple[int, ...]:
    """The numbers that may have been added to `title`, in order. Of two titles, the later has the greater.

    A name may end in "-12" from the start, so "hw-12" gives (12,) and "hw-12 (1)" gives (12, 1).
    """
    match = _REPEATS.search(title)
    return tuple(map(int, re.findall("[0-9]+", match[0]))) if match else ()


def repeat_number(title: str) -> int:
    """The last of `repeat_numbers`, or 0."""
    return (0, *repeat_numbers(title))[-1]


def without_repeat(title: str) -> str:
    """`title` without the numbers that `repeat_numbers` finds."""
    return _REPEATS.sub("", title).rstrip()


def words(text: str) -> list[str]:
    """The words and numbers of `text`, in lower case. A change of script or to a capital starts a word."""
    return _WORD.findall(_spaced(text))


def student_numbers(text: str) -> list[str]:
    """The numbers of nine digits in `text`. Those that start like a year come first."""
    return sorted(dict.fromkeys(STUDENT_NUMBER.findall(text)), key=lambda number: number[:2] != "20")


def typed_name(title: str) -> str:
    """The name that follows the student number, as in the course's `[IP]202012345_이름_12주차_과제`."""
    match = re.search(STUDENT_NUMBER.pattern + r"[_ -]+([^\W0-9_]+(?:[ -][^\W0-9_]+)*)", title)
    return match[1] if match and NOBODY.other_words(match[1]) else ""
