"""Lays a folder out as Gradescope's container is."""

import json
import zipfile

from tests.commands.hand_ins import write_folder

DUE = "2025-06-05T17:00:00.000000-07:00"


def unpack(bundle, root):
    with zipfile.ZipFile(bundle) as archive:
        for entry in archive.infolist():
            archive.extract(entry, root / "source")
            (root / "source" / entry.filename).chmod(entry.external_attr >> 16 & 0o777)


def upload(root, files, created_at="2025-06-05T16:00:00.123456-07:00", users=({},)):
    (root / "submission").mkdir(exist_ok=True)
    write_folder(root / "submission", files)
    metadata = {
        "created_at": created_at,
        "assignment": {"due_date": DUE, "late_due_date": None},
        "users": [{"name": "Student A", "email": "a@example.edu", "id": 1, **user} for user in users],
    }
    (root / "submission_metadata.json").write_text(json.dumps(metadata), encoding="utf-8")
