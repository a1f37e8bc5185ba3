"""Why a file cannot be read or written."""

from grader.kit.errors import UserError


class JpegError(UserError):
    """`JpegError("scan")` stands for the message "baseline.error.scan"."""

    def __init__(self, cause: str, /, **values: object) -> None:
        super().__init__(f"baseline.error.{cause}", **values)
        self.cause = cause
