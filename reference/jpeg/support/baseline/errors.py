"""Why a file cannot be read or written."""

from ..catalogue import Catalogue


class JpegError(ValueError):
    """`JpegError("scan")` stands for the message "baseline.error.scan"."""

    def __init__(self, cause: str, **values: object) -> None:
        super().__init__(cause)
        self.cause, self.values = cause, values

    def explain(self, say: Catalogue) -> str:
        return say(f"baseline.error.{self.cause}", **self.values)

    def __str__(self) -> str:
        return self.explain(Catalogue())
