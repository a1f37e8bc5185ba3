"""The number of this release. The package's metadata, `--version` and the staff pages all read it here."""

VERSION = "1.2.0"
