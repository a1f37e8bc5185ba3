"""Settles whose a hand-in is, from its names and the roster."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .lms import Upload
from .names import LATER, NOBODY, Vocabulary, composed, student_numbers, typed_name, words
from .submission import Student


@dataclass(frozen=True)
class Identity:
    student_id: str = ""
    name: str = ""
    # What settled it. Of two people who claim one number, the greater keeps it.
    certainty: int = 0
    # Why a person should look.
    doubt: str = ""
    # Whose it is by the name in it, if the number in it turns out to be someone else's.
    fallback: str = ""


BY_CONTENTS, BY_DOUBTFUL_NUMBER, BY_NAME, BY_NUMBER, BY_LMS = range(1, 6)
_NO_NAME = Vocabulary(f"{NOBODY.entries} {LATER.entries}")


class People:
    def __init__(self, roster: Sequence[Student] | None) -> None:
        self.students = {student.student_id: student for student in roster or ()}
        self._by_id = {student_id.casefold(): student_id for student_id in self.students}
        self._by_alias: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for student in self.students.values():
            for alias in student.aliases:
                for spelling in (alias, alias.partition("@")[0]):
                    self._by_alias[spelling.casefold()].add(student.student_id)
            # An LMS id is no name: a file called hw_12.zip is not that of participant 12.
            for name in (student.name, *(a.partition("@")[0] for a in student.aliases if not a.isdigit())):
                parts = words(composed(name))
                for turn in range(len(parts)):  # Family name first or last.
                    self._by_name["".join(parts[turn:] + parts[:turn])].add(student.student_id)

    def numbers_in(self, text: str) -> list[str]:
        """Those on the roster, whatever their form, and then any of nine digits."""
        tokens = re.findall(r"[a-z0-9]+(?:-[0-9]+)?", text.casefold()) + re.findall(
            "[a-z]?[0-9]+", text.casefold()
        )
        tokens += re.findall("[0-9]+", text)
        # A short id, such as 12, is in every "week12".
        listed = [self._by_id[t] for t in tokens if t in self._by_id and (len(t) > 3 or t == text.casefold())]
        return list(dict.fromkeys([*listed, *student_numbers(text)]))

    def named_in(self, text: str) -> set[str]:
        """The students whose name or login is the longest run of whole words in `text`."""
        parts = words(text)[:30] if self._by_name else []
        runs = {"".join(parts[start:end]) for end in range(len(parts) + 1) for start in range(end)}
        runs.update(NOBODY.other_words(text))
        longest = max((run for run in sorted(runs) if run in self._by_name), key=len, default="")
        return self._by_name.get(longest, set())

    def anyone_in(self, text: str) -> str:
        """The number of the one student that `text` names, or ""."""
        return next(iter(self.numbers_in(text)), "") or _only(self.named_in(text))

    def identify(self, upload: Upload | None, texts: Sequence[str], inside: Iterable[str]) -> Identity:
        """`texts` are the names that the student or TA gave. `inside` is read only if they do not tell."""
        numbers = list(dict.fromkeys(number for text in texts for number in self.numbers_in(text)))
        name = next(filter(None, map(typed_name, texts)), "")
        # Canvas squeezes a name into one word in lower case, so the student's own spelling is better.
        if upload and upload.name and not (name and upload.lms == "Canvas"):
            name = upload.name
        if upload and (vouched := self._vouched(upload, numbers)):
            differs = numbers and vouched not in numbers
            doubt = f"{upload.lms} says {vouched}, but the file's name says {numbers[0]}" if differs else ""
            return Identity(vouched, name, BY_LMS, doubt or self._other_name(vouched, texts, upload))
        named = next(filter(None, map(self.named_in, texts)), set())
        listed = [number for number in numbers if number in self.students]
        if listed or (numbers and not _only(named)):
            candidates = listed or [number for number in numbers if number[:2] == numbers[0][:2]]
            number = next((number for number in candidates if number in named), candidates[0])
            if listed and named and number not in named:
                doubt = f"the number is {number}, but the name is that of {', '.join(sorted(named))}"
                return Identity(number, name, BY_DOUBTFUL_NUMBER, doubt, _only(named))
            doubt = f"its names hold several numbers: {', '.join(candidates)}" if len(candidates) > 1 else ""
            return Identity(number, name, BY_NUMBER, doubt or self._other_name(number, texts, upload))
        if _only(named):
            doubt = f"{numbers[0]} is not on the roster; matched by name" if numbers else ""
            return Identity(_only(named), name, BY_NAME, doubt)
        found = {number: text for text in inside for number in self.numbers_in(text)[:1]}
        if number := _only(found.keys() & self.students.keys() or set(found)):
            return Identity(number, name or typed_name(found[number]), BY_CONTENTS)
        namesakes = named or (self.named_in(upload.name) if upload else set())
        return Identity("", name, 0, f"the name fits {', '.join(sorted(namesakes))}" if namesakes else "")

    def _other_name(self, student_id: str, texts: Sequence[str], upload: Upload | None) -> str:
        """A doubt, if the name typed after the number is not the student's."""
        student = self.students.get(student_id, Student(student_id))
        known = student.name or (upload.name if upload else "")
        spellings = "".join(words(composed(" ".join((known, *student.aliases)))))
        for text in texts:
            named, typed = self.named_in(text), typed_name(text)
            own = [word for word in _NO_NAME.other_words(typed) if len(word) > 1]
            if student_id in named or not (known and own):
                continue
            # A name in another script may be the same name.
            is_comparable = all(word.isascii() == known.isascii() for word in own)
            if named or (is_comparable and not any(word in spellings or spellings in word for word in own)):
                return f"{student_id} is {known}, but the file's name says {typed}"
        return ""

    def _vouched(self, upload: Upload, numbers: list[str]) -> str:
        """The student that the LMS's own account settles."""
        if upload.student_id in self.students:
            return upload.student_id
        for login in map(str.casefold, upload.logins):
            if student_id := self._by_id.get(login) or _only(self._by_alias.get(login, set())):
                return student_id
        if student_id := _only(self._by_alias.get(upload.account.casefold(), set())):
            return student_id
        # Some sites show the student number as part of the name.
        namesakes = self._by_name.get(
            "".join(word for word in words(upload.name) if not word.isdigit()), set()
        )
        return (
            upload.student_id
            or next(iter(self.numbers_in(upload.name)), "")
            or _only(namesakes)
            or _only(namesakes & set(numbers))
        )


def _only(student_ids: set[str]) -> str:
    return next(iter(student_ids)) if len(student_ids) == 1 else ""
