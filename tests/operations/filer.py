"""One supplier that files over real HTTP, and what must hold for it whatever happened meanwhile."""

from sqlalchemy import func, select

from sicli.certificates import envelope
from sicli.store.audit import AuditEntry
from sicli.store.submissions import Submission
from sicli.store.versions import State, Version
from tests.operations.deployment import acknowledged, ending, upload
from tests.operations.processes import wait_for
from tests.support.office import ALL_TABLES, files_of

USER_NAME = 3
"""The field of Table 1."""


class Filer:
    def __init__(self, deployment, server, code):
        self.code = code
        self.office = deployment.office
        self.api = deployment.client(server, code)
        self.filing = self.office.market.filing(code)
        self.files = files_of(self.filing)

    def upload(self, key=None):
        return upload(self.api, self.files, key)

    def send(self):
        return acknowledged(self.upload())

    def correct(self, name):
        """Sends Table 1 again with another name for its first user."""
        self.filing.set(1, 1, USER_NAME, name)
        return acknowledged(upload(self.api, files_of(self.filing, [1])))

    def stored(self):
        """Its submissions, in the order received."""
        with self.office.portal.db.read() as session:
            return session.scalars(select(Submission).filter_by(supplier=self.code).order_by("seq")).all()

    def in_force(self):
        return {table: self.office.in_force(table, supplier=self.code) for table in ALL_TABLES}

    def assert_nothing_in_force(self):
        assert self.in_force() == {table: [] for table in ALL_TABLES}

    def assert_accepted_once_each(self, *submission_ids):
        """These and no others, in this order, certified, and with the last word in force."""
        endings = [ending(self.api, submission_id) for submission_id in submission_ids]
        assert [each["status"] for each in endings] == ["accepted"] * len(endings)
        stored = self.stored()
        assert [each.id for each in stored] == list(submission_ids)
        assert sorted(stored, key=lambda each: each.finished_at) == stored
        assert self.in_force() == {table: self.filing.table(table) for table in ALL_TABLES}
        for submission in endings:
            self._assert_certified(submission)
            assert self._count(AuditEntry, subject=submission["id"], action="submission.finished") == 1
        wait_for(lambda: not self._count(Version, supplier=self.code, state=State.STAGED), "the sweep")
        filed = [tally for each in endings for tally in each["changes"]]
        assert self._count(Version, supplier=self.code) == sum(
            tally["added"] + tally["changed"] + tally["unchanged"] for tally in filed
        )

    def _assert_certified(self, submission):
        certificate = self.api.get(f"/submissions/{submission['id']}/certificate").json()
        payload = envelope.verify(certificate, self.api.get("/keys").json())
        assert (payload["code"], payload["received_at"]) == (
            submission["certificate"],
            submission["received_at"],
        )

    def _count(self, model, **values):
        with self.office.portal.db.read() as session:
            return session.scalar(select(func.count()).select_from(model).filter_by(**values))
