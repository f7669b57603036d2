"""A supplier's script: it sends each submission until the portal acknowledges it."""

import uuid
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime

import httpx

from benchmarks.soak.model import Planned, SupplierModel
from sicli.common import clock
from tests.operations.deployment import acknowledged
from tests.operations.processes import wait_for


@dataclass
class Supplier:
    """One supplier. `cut` has the submissions that it had to send again, and when each was last cut."""

    code: str
    api: httpx.Client
    model: SupplierModel
    sent: list[tuple[str, Planned]] = field(default_factory=list)
    cut: dict[str, datetime] = field(default_factory=dict)

    def send(self, submissions: Iterable[Planned]) -> None:
        for planned in submissions:
            self._send(planned, {"Idempotency-Key": uuid.uuid4().hex})

    def _send(self, planned: Planned, headers: dict[str, str]) -> None:
        def post() -> httpx.Response | None:
            with suppress(httpx.NetworkError, httpx.RemoteProtocolError):
                return self._post(planned, headers)
            cuts.append(clock.now())
            return None

        cuts: list[datetime] = []
        submission_id = acknowledged(wait_for(post, "an acknowledgement"))
        self.sent.append((submission_id, planned))
        if cuts:
            self.cut[submission_id] = cuts[-1]

    def _post(self, planned: Planned, headers: dict[str, str]) -> httpx.Response:
        if planned.follows:
            path = next(f"/submissions/{each}" for each, sent in self.sent if sent is planned.follows)
            wait_for(lambda: self.api.get(path).raise_for_status().json()["finished_at"], "a result", 0.1)
            if planned.edits:
                return self.api.post(f"{path}/fixes", json={"edits": planned.edits}, headers=headers)
            return self.api.post(f"{path}/confirm")
        if planned.withdrawal:
            return self.api.post("/withdrawals", json=planned.withdrawal, headers=headers)
        files = [("files", part) for part in planned.files.items()]
        fields = {"replace": str(planned.replace), "dry_run": str(planned.dry_run)}
        return self.api.post("/submissions", files=files, data=fields, headers=headers)

    def cut_after_storing(self) -> int:
        """How many were stored and not acknowledged: only their idempotency key kept them from doubling."""
        return sum(
            datetime.fromisoformat(self.api.get(f"/submissions/{submission_id}").json()["received_at"]) < at
            for submission_id, at in self.cut.items()
        )
