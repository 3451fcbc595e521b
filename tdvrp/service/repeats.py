"""How a request that is sent twice is known."""

import hashlib
import json
from typing import Any, NamedTuple

from tdvrp.service.refusals import RefusalError


class Identity(NamedTuple):
    """The `digest` of what a request asks for, and its `key`: the client's own, or that digest."""

    key: str
    digest: str

    @classmethod
    def of(cls, key: str | None, *parts: Any) -> "Identity":
        """Each part is bytes, or can be written as JSON."""
        digest = hashlib.sha256()
        for part in parts:
            content = part if isinstance(part, bytes) else json.dumps(part, sort_keys=True).encode()
            digest.update(hashlib.sha256(content).digest())
        return cls(f"key {key}" if key else digest.hexdigest(), digest.hexdigest())

    def require_same(self, digest: str) -> None:
        """Refuse a key that an earlier request, with this digest, used for something else."""
        if digest != self.digest:
            raise RefusalError(409, "this Idempotency-Key was used for a different request")
