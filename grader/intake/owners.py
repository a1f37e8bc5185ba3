"""Sorts the files and folders of a download by the person who handed them in."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from ..lms import Upload
from .flags import Flag
from .names import DOCUMENTS, student_numbers, typed_name, without_repeat
from .parts import Part, is_hand_in
from .people import BY_CONTENTS, BY_DOUBTFUL_NUMBER, BY_NAME, BY_NUMBER, Identity, People
from .personal_names import names_agree
from .tree import DiskEntry


@dataclass(eq=False)
class Owner:
    """One person, with every part that they handed in, of all their attempts."""

    parts: list[Part]
    identity: Identity
    flags: list[Flag] = field(default_factory=list)

    @property
    def accounts(self) -> set[tuple[str, str]]:
        """The LMS accounts from which their parts came, each as (LMS, account)."""
        return {(part.upload.lms, part.upload.account) for part in self.parts if part.upload}


def owners_of(parts: Sequence[Part], people: People) -> tuple[list[Owner], list[Part]]:
    """The people who handed in `parts`, and the loose files that belong to nobody."""
    by_account: dict[object, list[Part]] = defaultdict(list)
    for part in parts:
        by_account[(part.upload.lms, part.upload.account) if part.upload else part].append(part)
    owners = [Owner(own, _identify(own, people)) for own in by_account.values()]
    _move_mistyped_numbers(owners)

    claims: dict[str, list[Owner]] = defaultdict(list)
    for owner in owners:
        claims[owner.identity.student_id].append(owner)
    nameless = claims.pop("", [])
    owners = [owner for rivals in claims.values() for owner in _settle(rivals, people)]
    owners += [owner for owner in nameless if is_hand_in(owner.parts[0])]

    loose = [owner.parts[0] for owner in nameless if not is_hand_in(owner.parts[0])]
    return owners, _attach(loose, owners)


def _attach(loose: list[Part], owners: list[Owner]) -> list[Part]:
    """alice.pdf goes with alice.zip, and any report with the only hand-in beside it. Returns the rest."""
    beside: dict[object, dict[str, Owner]] = defaultdict(dict)
    for owner in owners:
        for part in owner.parts:
            beside[part.item.parent][part.item.title] = owner
    strays = []
    for part in loose:
        title, neighbours = part.item.title, beside[part.item.parent]
        starts = [title[:end] for end in range(len(title), 0, -1) if not title[end : end + 1].isalnum()]
        homes = [neighbours[start] for start in starts if start in neighbours]
        if len(neighbours) == 1 and part.item.node.suffix in DOCUMENTS:
            homes += neighbours.values()
        if homes:
            homes[0].parts.append(part)
        else:
            strays.append(part)
    return strays


def _identify(parts: list[Part], people: People) -> Identity:
    upload, texts, inside = evidence_in(parts)
    if parts[0].group:
        return Identity(name=parts[0].group)
    if upload and upload.lms == "Canvas" and any(part.is_shared for part in parts):
        # Every member has the same file, so its name tells whose it is only together with the member's name.
        own = [text for text in texts if names_agree(typed_name(text), upload.name)]
        by_lms = people.identify(upload, [], [])
        return by_lms if by_lms.student_id else people.identify(upload, own, [])
    return people.identify(upload, texts, inside)


def evidence_in(parts: Sequence[Part]) -> tuple[Upload | None, list[str], Iterator[str]]:
    """What may tell whose `parts` are, as the arguments of `People.identify`."""
    parts = sorted(parts, key=lambda part: part.is_loose)

    def other_names() -> Iterator[str]:
        for part in parts:
            yield from part.item.names_inside()
        top = parts[0].item.node
        if isinstance(top, DiskEntry) and not parts[0].item.parent and not parts[0].upload:
            yield from (n for n in student_numbers(top.path.parent.name) if n.startswith("20"))

    return parts[0].upload, [part.given_title for part in parts], other_names()


def _move_mistyped_numbers(owners: list[Owner]) -> None:
    """A file with one student's number and another's name is the latter's, if the former has their own."""
    sure = {owner.identity.student_id for owner in owners if owner.identity.certainty > BY_DOUBTFUL_NUMBER}
    for owner in owners:
        identity = owner.identity
        if identity.fallback and identity.student_id in sure:
            owner.identity = replace(identity, student_id=identity.fallback, certainty=BY_NAME)


def _settle(rivals: list[Owner], people: People) -> list[Owner]:
    """All claim one number. They are one person's attempts, unless something tells them apart."""
    rivals.sort(key=lambda owner: (owner.parts[0].is_loose and not owner.accounts, -owner.identity.certainty))
    settled: list[Owner] = []
    for owner in rivals:
        same = next((other for other in settled if _may_be_one_person(other, owner, people)), None)
        if same:
            same.parts += owner.parts
            same.identity = replace(same.identity, doubt=same.identity.doubt or owner.identity.doubt)
        else:
            settled.append(owner)
    if len(settled) > 1:
        number = settled[0].identity.student_id
        labels = ", ".join(owner.parts[0].label for owner in settled[:5])
        is_clear = settled[0].identity.certainty > settled[1].identity.certainty
        for owner in settled:
            owner.flags.append(Flag("duplicate", f"{number} is claimed by {labels}; each was graded"))
        # Nobody gets a mark in the gradebook that may be another's.
        for owner in settled[1:] if is_clear else settled:
            owner.identity = replace(owner.identity, student_id="")
    return settled


def _replaces(new: Owner, old: Owner) -> bool:
    """A hand-in with the student's number, named after the download, is theirs whatever else it is called."""
    part, other = new.parts[0], old.parts[0]
    return (
        part.is_path and not other.is_path and part.rank > other.rank and new.identity.certainty >= BY_NUMBER
    )


def _may_be_one_person(first: Owner, second: Owner, people: People) -> bool:
    if first.accounts and second.accounts:
        # Of all accounts, only Moodle's and Blackboard's differ from one assignment's download to the next.
        is_one_download = first.parts[0].item.parent is second.parts[0].item.parent
        if is_one_download or {lms for lms, _ in first.accounts | second.accounts} == {"Canvas"}:
            return False
    if second.parts[0].is_loose or _replaces(first, second) or _replaces(second, first):
        return True
    if BY_CONTENTS in (first.identity.certainty, second.identity.certainty):
        return without_repeat(first.parts[0].given_title) == without_repeat(second.parts[0].given_title)
    names = [owner.identity.name for owner in (first, second)]
    return (
        not all(names)
        or names[0] in names[1]
        or names[1] in names[0]
        or names[0].isascii() != names[1].isascii()
    )
