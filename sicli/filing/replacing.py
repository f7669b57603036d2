"""Works out, before a submission is filed with `replace`, what it would withdraw."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select
from sqlalchemy.orm import Session

from sicli.store.versions import IN_FORCE, Version, in_table
from validators.mending.contents import Brought, usual_period


@dataclass(frozen=True)
class Replacement:
    """A month, and for each of its tables that is sent, the (supply, point) pairs that the files bring."""

    period: str | None
    brought: Sequence[tuple[int, Sequence[Sequence[str]]]]

    @classmethod
    def of(cls, brought: Sequence[Brought], period: str | None) -> "Replacement":
        by_table = [
            (table, sorted({(each.supply, each.point) for each in brought if each.table == table}))
            for table in sorted({each.table for each in brought})
        ]
        return cls(period or usual_period(brought), by_table)

    def withdraws(self, session: Session, supplier: str) -> list[tuple[int, list[str]]]:
        """Each table that would lose rows in force, with their keys."""
        lost = []
        for table, pairs in self.brought:
            kept = set(map(tuple, pairs))
            query = select(Version.key, Version.supply, Version.point).order_by(Version.key)
            in_force = session.execute(query.where(in_table(table, self.period, supplier), IN_FORCE))
            if keys := [key for key, supply, point in in_force if (supply, point) not in kept]:
                lost.append((table, keys))
        return lost
