"""Lists one attempt's files, entering the zips in it."""

from dataclasses import dataclass, field

from ..kit.source_text import decode_source
from ..lms import own_name, parse_upload
from ..lms.blackboard import original_names
from . import limits
from .flags import Flag
from .keys import is_portable
from .limits import Refusal
from .names import DOCUMENTS, PACKAGE, composed
from .submission import Source
from .tree import Node, node_at, node_in_download

Place = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class File:
    """One file of an attempt, and where it lies in it."""

    # Folders and name. A zip counts as a folder.
    place: Place
    node: Node
    # The outermost zip around it, as the student named it.
    archive: str | None

    @property
    def name(self) -> str:
        return self.place[-1]

    @property
    def folder(self) -> Place:
        return self.place[:-1]

    @property
    def path(self) -> str:
        return "/".join(self.place)


@dataclass
class Inventory:
    """Everything that one attempt holds, and what could not be read of it."""

    # The name of the folder or file, without its suffix.
    title: str
    # The LMS that it came from, if that one keeps a zip as it was uploaded.
    lms: str
    # Gradescope unpacks the student's zip, so any zip that is found there lay inside it.
    is_unpacked: bool = False
    files: list[File] = field(default_factory=list)
    # Of the zips and files inside that could not be read.
    refusals: list[Refusal] = field(default_factory=list)
    flags: list[Flag] = field(default_factory=list)
    # The names and sizes of the zips that were met.
    archives: list[str] = field(default_factory=list)
    sizes: list[int] = field(default_factory=list)
    folders: list[Place] = field(default_factory=list)

    def add(self, place: Place, node: Node, archive: str | None = None, depth: int = 0) -> None:
        """Adds `node`, and all that it holds if it is a folder or a zip."""
        if node.is_folder:
            for below, inner in node.walk(place, with_folders=True):
                self.folders.append(below) if inner.is_folder else self.add(below, inner, archive, depth)
        elif node.is_link:
            if node.suffix in ("", ".py", ".zip", *DOCUMENTS):
                self.flags.append(Flag("link", f"{'/'.join(place)} is a link, which is not followed"))
        elif node.is_archive:
            self.add_archive(place, node, archive or place[-1], depth)
        else:
            self.files.append(File(place, node, archive))
            if len(self.files) > limits.ENTRIES:
                raise Refusal("too_large", f"it has more than {limits.ENTRIES:,} files")

    def add_archive(self, place: Place, node: Node, archive: str, depth: int) -> None:
        """Adds what a zip holds. One that cannot be read, or passes a limit, goes into `refusals`."""
        self.sizes.append(node.size)
        if depth >= limits.ARCHIVE_DEPTH or not limits.may_open(self.sizes[: limits.ARCHIVES + 1]):
            self.refusals.append(Refusal("too_large", f"{archive} is, or holds, too many or too large zips"))
            return
        self.archives.append(archive)
        try:
            folder = node.unzipped()
        except Refusal as refusal:
            self.refusals.append(refusal)
        else:
            self.add(place, folder, archive, depth + 1)


def nodes_of(source: Source) -> list[Node]:
    """The folders and files that make up the attempt at `source`."""
    top = node_at(source.path, frozenset(source.ignore))
    nodes = [node_in_download(top, member) for member in source.members] or [top]
    return nodes + [node for other in source.beside for node in nodes_of(other)]


def _from_receipts(nodes: list[Node]) -> dict[str, str]:
    """The names that the student gave, which Blackboard may have mangled."""
    receipts = (n for n in nodes if n.suffix == ".txt" and n.size < limits.MB and not own_name(n.name))
    names = original_names("\n".join(composed(decode_source(node.read())) for node in receipts))
    return {entry: name for entry, name in names.items() if is_portable(name)}


def inventory_of(source: Source) -> Inventory:
    """Lists the attempt's files, under the names that the student gave them. Raises Refusal."""
    nodes = nodes_of(source)
    upload = parse_upload(nodes[0].name, nodes[0].is_folder)
    keeps_zips = upload and upload.lms != "Gradescope" and not nodes[0].is_folder
    inventory = Inventory(nodes[0].title, upload.lms if upload and keeps_zips else "")
    inventory.is_unpacked = bool(upload and upload.lms == "Gradescope")
    originals = _from_receipts(nodes) if upload and upload.lms == "Blackboard" else {}
    for node in nodes:
        name = originals.get(node.name) or own_name(node.name, node.is_folder)
        if node.is_folder:
            keeps_name = name == PACKAGE or (name and len(nodes) > 1)
            inventory.add((name,) if keeps_name else (), node)
        elif node.is_file and not node.suffix and node.view().read_at(0, 2) == b"PK":
            inventory.add_archive((name,), node, name, 0)
        elif name:
            inventory.add((name,), node)
    return inventory
