"""Why a request was not served, as the status and the body that the client gets."""

INTERNAL, INPUT, ROUTING, TOO_LARGE = 1, 2, 3, 4
"""VROOM's error codes, which the whole service uses."""


class RefusalError(Exception):
    """An HTTP `status` with its `message`. The `code` follows from the status by default."""

    def __init__(self, status: int, message: str, code: int | None = None) -> None:
        super().__init__(status, message, code)
        self.status, self.message = status, message
        usual = TOO_LARGE if status in (413, 429) else INPUT if status < 500 else INTERNAL
        self.code = code or usual
