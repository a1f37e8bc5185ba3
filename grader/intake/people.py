"""Decides whose a hand-in is, from what the LMS says, the names of its files, and the roster."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from ..lms import LMSS, Upload
from .names import LATER, NOBODY, Keywords, composed, student_numbers, typed_name, words
from .personal_names import (
    can_be_compared,
    is_anonymous,
    is_masked,
    letters_shown,
    names_agree,
    names_disagree,
    spellings_of,
)
from .submission import Student


@dataclass(frozen=True)
class Identity:
    """The student to whom a hand-in is assigned. `student_id` is empty if nobody could be found."""

    student_id: str = ""
    name: str = ""
    # What settled it. Of two people who claim one number, the greater keeps it.
    certainty: int = 0
    # Why a person should look.
    doubt: str = ""
    # Whose it is by the name in it, if the number in it turns out to be someone else's.
    fallback: str = ""


# The values of Identity.certainty, from the weakest evidence to the strongest.
BY_CONTENTS, BY_DOUBTFUL_NUMBER, BY_NAME, BY_NUMBER, BY_LMS = range(1, 6)
_UNCONFIRMED = "an id that may be of another kind"
_NO_NAME = Keywords(f"{NOBODY.entries} {LATER.entries}")


class People:
    """The roster, indexed by every number, login and name by which a hand-in may refer to a student."""

    def __init__(self, roster: Sequence[Student] | None) -> None:
        self.students = {student.student_id: student for student in roster or ()}
        # A number such as 2025-12345 is often typed without its hyphen.
        self._by_id = {student_id.casefold().replace("-", ""): student_id for student_id in self.students}
        self._by_id |= {student_id.casefold(): student_id for student_id in self.students}
        # Of a name such as 김**, too little is left to find a student by.
        self._masked = [
            (student, letters_shown(student.name))
            for student in self.students.values()
            if is_masked(student.name) and len(letters_shown(student.name)) > 1
        ]
        self._by_alias: dict[str, set[str]] = defaultdict(set)
        self._by_name: dict[str, set[str]] = defaultdict(set)
        for student in self.students.values():
            for alias in student.aliases:
                for spelling in (alias, alias.partition("@")[0]):
                    self._by_alias[spelling.casefold()].add(student.student_id)
            # An LMS id is no name: a file called hw_12.zip is not that of participant 12.
            for name in (student.name, *(a.partition("@")[0] for a in student.aliases if not a.isdigit())):
                # What is left of a masked name could be any word of a file's name.
                for spelling in () if is_masked(name) else spellings_of(name):
                    self._by_name[spelling].add(student.student_id)

    def numbers_in(self, text: str) -> list[str]:
        """The student numbers in `text`: first those on the roster, then any others of nine digits."""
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

    def has_name(self, name: str) -> bool:
        """Whether a student on the roster is called `name`."""
        return not any(map(str.isdigit, name)) and bool(self._namesakes(name))

    def anyone_in(self, text: str) -> str:
        """The number of the one student that `text` names, or ""."""
        return next(iter(self.numbers_in(text)), "") or _only(self.named_in(text))

    def identify(self, upload: Upload | None, texts: Sequence[str], inside: Iterable[str]) -> Identity:
        """Decides whose a hand-in is. The strongest evidence wins, and any that disagrees is a doubt.

        `upload` is what the LMS says. `texts` are the names that the student or the TA gave to the hand-in,
        and `inside` the names of the folders and reports in it.
        """
        numbers = list(dict.fromkeys(number for text in texts for number in self.numbers_in(text)))
        found = {number: text for text in inside for number in self.numbers_in(text)[:1]}
        says = self._lms_evidence(upload) if upload else []
        identity = self._likeliest(upload, texts, numbers, found, says)
        if not (own := identity.student_id):
            return replace(identity, doubt=identity.doubt or self._refused_id(upload))
        if upload and (holder := _only(self._holders(upload))) and self._id_is_refused(upload, holder):
            says.append((holder, f"the id on {upload.lms}"))
        says += [(number, "the file's name") for number in numbers[:1] if upload and own not in numbers]
        says += [
            (n, f'"{text}" inside') for n, text in found.items() if n in self.students or n[:2] == own[:2]
        ]
        others = [f"{source} says {student}" for student, source in says if student != own]
        if upload and not upload.is_group and self._is_unlike(upload.name, own) and not others:
            others.append(f"{upload.lms} calls the sender {upload.name}")
        doubt = f"taken for {own}, but {' and '.join(others[:3])}" if others else ""
        return replace(identity, doubt=identity.doubt or doubt)

    def mentioned(self, upload: Upload | None, texts: Sequence[str], inside: Iterable[str]) -> set[str]:
        """The numbers of all students to whom any evidence points. The arguments are those of `identify`."""
        found = {student for student, _ in self._lms_evidence(upload)} if upload else set()
        for text in texts:
            found.update(self.numbers_in(text), self.named_in(text))
        return found.union(*(self.numbers_in(text)[:1] for text in inside))

    def _likeliest(
        self,
        upload: Upload | None,
        texts: Sequence[str],
        numbers: list[str],
        found: dict[str, str],
        says: list[tuple[str, str]],
    ) -> Identity:
        name = next(filter(None, map(typed_name, texts)), "")
        # Canvas squeezes a name into one word in lower case, so the student's own spelling is better.
        if upload and upload.name and not (name and (upload.lms == "Canvas" or upload.is_group)):
            name = upload.name
        namesakes = self._namesakes(upload.name) if upload else set()
        vouched = next((student for student, source in says if source != _UNCONFIRMED), "")
        if vouched := vouched or _only(namesakes & set(numbers)):
            return Identity(vouched, name, BY_LMS, self._other_name(vouched, texts, upload))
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
        if number := _only(found.keys() & self.students.keys() or set(found)):
            return Identity(number, name or typed_name(found[number]), BY_CONTENTS)
        if says:
            return Identity(says[0][0], name, BY_CONTENTS, f"only {_UNCONFIRMED} says that it is theirs")
        behind_masks = self._behind_masks(upload.name) if upload and not upload.is_group else set()
        if _only(behind_masks) and not named:
            return Identity(_only(behind_masks), name, BY_NAME)
        namesakes = named or (self.named_in(upload.name) if upload else set()) or behind_masks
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
            if is_masked(known):
                if names_disagree(known, typed) and not any(names_agree(known, word) for word in own):
                    return f"{student_id} is {known}, but the file's name says {typed}"
                continue
            # A name in another script may be the same name.
            is_comparable = all(word.isascii() == known.isascii() for word in own)
            if named or (is_comparable and not any(word in spellings or spellings in word for word in own)):
                return f"{student_id} is {known}, but the file's name says {typed}"
        return ""

    def _namesakes(self, name: str) -> set[str]:
        """The students who have this name. Some sites show the student number as a part of it."""
        spellings = spellings_of(re.sub("[0-9]+", " ", name))
        return {student_id for spelling in spellings for student_id in self._by_name.get(spelling, ())}

    def _behind_masks(self, name: str) -> set[str]:
        """The students whose masked name fits `name`."""
        letters = set(composed(name).casefold())
        # Looking at the letters first saves comparing every sender's name with the whole class.
        likely = [student for student, shown in self._masked if shown <= letters]
        return {student.student_id for student in likely if names_agree(name, student.name)}

    def _is_unlike(self, name: str, student_id: str) -> bool:
        """Whether `name` is clearly not this student's: it is a classmate's, or it is spelled differently."""
        known = self.students[student_id].name if student_id in self.students else ""
        if not known or is_anonymous(name) or student_id in self._namesakes(name) or student_id in name:
            return False
        return bool(self._namesakes(name)) or names_disagree(name, known)

    def _id_is_refused(self, upload: Upload, holder: str) -> bool:
        """An id whose name disagrees is never a match: it may be a group's, or come from another course."""
        student = self.students[holder]
        if is_anonymous(upload.name) or holder in self._namesakes(upload.name) or holder in upload.name:
            return False
        # Moodle's worksheet and its download spell a name in the same way, so there another script counts.
        is_from_worksheet = (upload.account, "account of Moodle") in student.id_kinds
        if is_from_worksheet and student.name and not can_be_compared(upload.name, student.name):
            return True
        return self._is_unlike(upload.name, holder)

    def _refused_id(self, upload: Upload | None) -> str:
        """Tells the TA why a hand-in with a known id was given to nobody."""
        holder = _only(self._holders(upload)) if upload else ""
        if not upload or not holder:
            return ""
        return (
            f"The id {upload.account} is that of {holder} ({self.students[holder].name}), but {upload.lms} "
            f'calls the sender "{upload.name}", so it was not matched. If that is the same person, put that '
            'name in their row of the roster, in a column "alias". If it is a group, add a column "group".'
        )

    def _holders(self, upload: Upload) -> set[str]:
        """Those whose id on the roster is the upload's account, and is not of another kind."""
        fitting = {f"account of {upload.lms}"}
        if LMSS[upload.lms].has_user_ids:
            fitting.add("user")

        def fits(student: Student) -> bool:
            kinds = {kind for alias, kind in student.id_kinds if alias == upload.account}
            return not kinds or not fitting.isdisjoint(kinds)

        holders = () if upload.is_group else self._by_alias.get(upload.account.casefold(), ())
        return {student_id for student_id in holders if fits(self.students[student_id])}

    def _lms_evidence(self, upload: Upload) -> list[tuple[str, str]]:
        """Students, each with what points to them, the strongest first."""
        logins = [
            self._by_id.get(login) or _only(self._by_alias.get(login, set()))
            for login in map(str.casefold, upload.logins)
        ]
        is_listed = upload.student_id in self.students
        namesakes, holder = self._namesakes(upload.name), _only(self._holders(upload))
        if holder and self._id_is_refused(upload, holder):
            holder = ""
        # A participant's or a group's id may equal a user's, and a roster seldom says which it has.
        is_confirmed = (
            holder in namesakes
            or LMSS[upload.lms].has_user_ids
            or not upload.name
            or bool(holder and names_agree(upload.name, self.students[holder].name))
        )
        says = [
            (upload.student_id if is_listed else "", upload.lms),
            (next(filter(None, logins), ""), f"the login on {upload.lms}"),
            (upload.student_id, upload.lms),
            (next(iter(self.numbers_in(upload.name)), ""), f"the name on {upload.lms}"),
            (_only(namesakes), f"the name on {upload.lms}"),
            (holder, f"the id on {upload.lms}" if is_confirmed else _UNCONFIRMED),
        ]
        return list(dict.fromkeys(each for each in says if each[0]))


def _only(student_ids: set[str]) -> str:
    return next(iter(student_ids)) if len(student_ids) == 1 else ""
