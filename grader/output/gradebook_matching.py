"""Decides which mark belongs in which row of a gradebook. In doubt, none does."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..intake.personal_names import is_anonymous, is_masked, names_agree, names_disagree, spellings_of
from ..lms import LMSS
from .gradebook_rows import Person


@dataclass(frozen=True)
class Link:
    """The index of the grade that belongs in a row, or else, in `doubt`, why none was chosen."""

    grade: int | None = None
    by_name: bool = False
    doubt: str = ""


def link_rows(rows: Sequence[Person], grades: Sequence[Person]) -> list[Link]:
    """One for each row. A name decides only where no id does, and nobody else on either side has it."""
    with_number = _finder(grades, lambda person: [person.number])
    with_account = _finder(grades, lambda person: person.accounts)
    with_name, rows_with_name = _finder(grades, _spellings), _finder(rows, _spellings)

    def shown(candidates: set[int]) -> str:
        return ", ".join(grades[i].shown for i in sorted(candidates))

    def link(row: Person) -> Link:
        by_number = with_number([row.number]) or with_number(row.logins)
        ids = {row.number, *row.accounts, *row.logins}
        by_account = {
            i for i in with_account(ids) if any(_is_same_kind(row, grades[i], each) for each in ids)
        }
        found = (by_number & by_account) or (by_number | by_account)
        by_name = not found
        if by_name:
            found = with_name(_spellings(row))
            if found and len(rows_with_name(_spellings(row))) > 1:
                return Link(doubt=f"another row has the same name as {shown(found)}")
        if len(found) > 1:
            return Link(doubt=f"could be {shown(found)}")
        if found and _contradict(row.number, grades[min(found)].number):
            return Link(doubt=f"has another student number than {shown(found)}")
        # Two LMSs, or two assignments, give the same number to different people.
        namesakes = with_name(_spellings(row))
        if found and not by_number and namesakes and not namesakes & found:
            return Link(doubt=f"has the id of one and the name of another: {shown(found | namesakes)}")
        if found and not by_name and _is_another_name(row, grades[min(found)], bool(by_number)):
            return Link(doubt=f"has another name than {shown(found)}")
        return Link(min(found), by_name) if found else Link()

    links = [link(row) for row in rows]
    claims: dict[int | None, set[Person]] = defaultdict(set)
    for row, own in zip(rows, links, strict=True):
        if not own.by_name:
            claims[own.grade].add(row)
    named = [own.grade for own in links if own.by_name]
    return [
        Link(doubt=f"another row also fits {shown({own.grade})}")
        if own.grade is not None
        and (claims[own.grade] - {row} or (own.by_name and named.count(own.grade) > 1))
        else own
        for row, own in zip(rows, links, strict=True)
    ]


def _is_another_name(row: Person, grade: Person, by_number: bool) -> bool:
    """A student may mistype a number, and an id in a download may be a group's. Neither outweighs a name."""
    if is_anonymous(grade.name) or is_anonymous(row.name):
        return False
    if not by_number and not grade.lms:
        return False  # The id is from the roster, where the TA wrote it beside the name.
    if names_agree(row.name, grade.name) or names_agree(row.name, grade.lms_name):
        return False
    # Moodle spells a name in the same way in its download and its worksheet, so there another script counts.
    return (grade.lms == "Moodle" and not by_number) or names_disagree(row.name, grade.name)


def _is_same_kind(row: Person, grade: Person, account: str) -> bool:
    kinds = {kind for text, kind in row.id_kinds if text == account}
    if account not in grade.accounts or not (kinds and grade.lms):
        return account in grade.accounts
    return f"account of {grade.lms}" in kinds or ("user" in kinds and LMSS[grade.lms].has_user_ids)


def _finder(
    people: Sequence[Person], keys_of: Callable[[Person], Iterable[str]]
) -> Callable[[Iterable[str]], set[int]]:
    holders: dict[str, set[int]] = defaultdict(set)
    for index, person in enumerate(people):
        for key in filter(None, keys_of(person)):
            holders[key].add(index)
    return lambda keys: {index for key in keys for index in holders.get(key, ())}


def _spellings(person: Person) -> list[str]:
    """A masked name fits too many people to find one by."""
    return [] if is_masked(person.name) else spellings_of(person.name)


def _contradict(first: str, second: str) -> bool:
    """An LMS may use ids of another kind, which say nothing against a match."""
    both_numbers = first.isdigit() and second.isdigit()
    return bool(first) and first != second and (len(first) == len(second) or both_numbers)
