"""How much intake reads, and how it refuses a submission."""

from ..kit.data_files import MOST_DATA_BYTES, MOST_DATA_FILES

MB = 1024 * 1024

# The limits are far above what students hand in, such as a zip with a whole venv (150 MB, 4,000 files). They
# only keep a broken or hostile zip from using up the TA's time and memory.
ARCHIVE_BYTES = 1024 * MB
ENTRIES = 100_000
# A download holds a whole class, so only its list of entries is bounded.
DOWNLOAD_ENTRIES = 1_000_000
HAND_INS = 50_000
# Zips in zips, and zips in all, in one submission.
ARCHIVE_DEPTH = 4
ARCHIVES = 50
FOLDER_DEPTH = 40
PATH_CHARACTERS = 2000

SOURCE_FILE_BYTES = 4 * MB
HELPER_BYTES = 8 * MB
HELPER_FILES = 500
NOTEBOOK_BYTES = 24 * MB
DATA_BYTES, DATA_FILES = MOST_DATA_BYTES, MOST_DATA_FILES
# Python read while choosing among copies of the code.
COMPARED_BYTES = 32 * MB

REPORT_BYTES = 100 * MB
PDF_CPU_SECONDS = 20.0
PDF_MEMORY_BYTES = 400 * MB


def may_open(sizes: list[int]) -> bool:
    """Whether one submission may have zips of these sizes. A zip in a zip counts twice, hence the factor."""
    return len(sizes) <= ARCHIVES and sum(sizes) <= ARCHIVE_DEPTH * ARCHIVE_BYTES


class Refusal(Exception):
    """There is nothing to grade. `status` is one of those of `Contents`."""

    def __init__(self, status: str, cause: str) -> None:
        super().__init__(status, cause)
        self.status = status
        self.cause = cause
