"""Decides which mark belongs in which row of a gradebook. In doubt, none does."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from ..intake.names import words
from ..lms import LMSS
from .gradebook_rows import Person


@dataclass(frozen=True)
class Link:
    grade: int | None = None
    by_name: bool = False
    doubt: str = ""


def link_rows(rows: Sequence[Person], grades: Sequence[Person]) -> list[Link]:
    """One for each row. A name decides only where no id does, and nobody else on either side has it."""
    with_number = _finder(grades, lambda person: [person.number])
    with_account = _finder(grades, lambda person: person.accounts)
    with_name, rows_with_name = _finder(grades, _spellings), _finder(rows, _spellings)

    def doubt(reason: str, candidates: set[int]) -> Link:
        return Link(doubt=f"{reason} {', '.join(grades[i].shown for i in sorted(candidates))}")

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
                return doubt("another row has the same name as", found)
        if len(found) > 1:
            return doubt("could be", found)
        if found and _contradict(row.number, grades[min(found)].number):
            return doubt("has another student number than", found)
        # Two LMSs, or two assignments, give the same number to different people.
        if (
            found
            and not by_number
            and with_name(_spellings(row)) - found
            and not with_name(_spellings(row)) & found
        ):
            return doubt("has the id of one and the name of another:", found | with_name(_spellings(row)))
        return Link(min(found), by_name) if found else Link()

    links = [link(row) for row in rows]
    claims: dict[int | None, set[Person]] = defaultdict(set)
    for row, own in zip(rows, links, strict=True):
        if not own.by_name:
            claims[own.grade].add(row)
    named = [own.grade for own in links if own.by_name]
    return [
        doubt("another row also fits", {own.grade})
        if own.grade is not None
        and (claims[own.grade] - {row} or (own.by_name and named.count(own.grade) > 1))
        else own
        for row, own in zip(rows, links, strict=True)
    ]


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
    """Family name first or last, with or without spaces, as Canvas's file names have it."""
    parts = words(person.name)
    return ["".join(parts[turn:] + parts[:turn]) for turn in range(len(parts))]


def _contradict(first: str, second: str) -> bool:
    """An LMS may use ids of another kind, which say nothing against a match."""
    both_numbers = first.isdigit() and second.isdigit()
    return bool(first) and first != second and (len(first) == len(second) or both_numbers)
