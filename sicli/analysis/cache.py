"""Slow results that are kept in the store, and built again when something that they rest on changes.

A `Cached` declares one result. Its methods read and build it in sessions of their own. `read` and `renew`
serve many quick results at once, as of the moment that the caller's session sees.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import cache, lru_cache, partial
from typing import Any, Generic, NamedTuple, TypeVar, cast

from sqlalchemy.orm import Session

from sicli.analysis import cache_keys, codec
from sicli.analysis.cache_keys import CacheKey, Change, Inputs
from sicli.common import clock, turns
from sicli.common.turns import Work
from sicli.store import summaries
from sicli.store.database import Database
from sicli.store.summaries import Place, Stamped

T = TypeVar("T")


@dataclass(frozen=True)
class Entry(Generic[T]):
    """A result as it was stored. `changes` names what has changed since it was built."""

    kind: type[T]
    stored: Stamped = field(repr=False)
    built_at: datetime
    changes: frozenset[Change] = frozenset()

    @property
    def value(self) -> T:
        return cast(T, _decoder(cast(Any, self.kind))(self.stored.content))

    @property
    def age(self) -> timedelta:
        return clock.now() - self.built_at

    @property
    def is_current(self) -> bool:
        return not self.changes

    @property
    def is_usable(self) -> bool:
        """Figures that only lack the latest filings may be shown with their date. Others may be wrong."""
        return self.changes <= {Change.FILINGS}


@dataclass(frozen=True)
class Cached(Generic[T]):
    """One result of type `kind`: where it is stored, what it rests on (`key`) and how to `build` it.

    `update`, if given, makes it from the earlier value when nothing but filings has changed.
    """

    db: Database
    place: Place
    kind: type[T]
    key: Callable[[Inputs], CacheKey]
    build: Callable[[Session], T]
    update: Callable[[Session, T], T] | None = None

    def stored(self) -> Entry[T] | None:
        """The stored entry, whatever has changed since. Nothing is built."""
        with self.db.read() as session:
            return self._stored(Inputs(session))

    def last(self) -> Entry[T] | None:
        """The stored entry, if it is usable. Nothing is built."""
        entry = self.stored()
        return entry if entry and entry.is_usable else None

    def current(self) -> Entry[T]:
        """The entry for the data in force.

        A build waits for its turn. Call this outside sessions of your own, which would stay open meanwhile.
        """
        with self.opened() as (entry, _):
            return entry

    @contextmanager
    def opened(self) -> Iterator[tuple[Entry[T], Session]]:
        """The current entry, and a session that sees the very data that the entry rests on."""
        with self.db.read() as session:
            entry = self._stored(Inputs(session))
            if not (entry and entry.is_current):
                session.close()
                with turns.take(Work.RECOMPUTING):
                    inputs = Inputs(session)
                    entry = self._stored(inputs)  # another thread may have built it meanwhile
                    if not (entry and entry.is_current):
                        entry = self._built(inputs, entry)
                        summaries.keep(self.db, {self.place: entry.stored})
            yield entry, session

    def _stored(self, inputs: Inputs) -> Entry[T] | None:
        return self._entry(inputs, summaries.find(inputs.session, [self.place]).get(self.place))

    def _entry(self, inputs: Inputs, stored: Stamped | None) -> Entry[T] | None:
        if stored and (stamp := _Stamp.parse(stored.stamp)):
            return Entry(self.kind, stored, stamp.built_at, self.key(inputs).changes_since(stamp.key))
        return None

    def _built(self, inputs: Inputs, earlier: Entry[T] | None = None) -> Entry[T]:
        stamp = _Stamp(self.key(inputs), clock.now())
        if self.update and earlier and earlier.is_usable:
            value = self.update(inputs.session, earlier.value)
        else:
            value = self.build(inputs.session)
        return Entry(self.kind, Stamped(stamp.text(), codec.encode(value)), stamp.built_at)


def read(inputs: Inputs, results: Sequence[Cached[T]], *, accepts_older: bool = False) -> list[Entry[T]]:
    """An entry for each result. Those that are outdated are built in the caller's session, with no wait."""
    stored = summaries.find(inputs.session, [cached.place for cached in results])
    entries, built = [], {}
    for cached in results:
        entry = cached._entry(inputs, stored.get(cached.place))
        if not (entry and (entry.is_usable if accepts_older else entry.is_current)):
            entry = cached._built(inputs, entry)
            built[cached.place] = entry.stored
        entries.append(entry)
    if built:
        summaries.keep(results[0].db, built)
    return entries


def outdated(inputs: Inputs, results: Sequence[Cached[Any]]) -> list[Cached[Any]]:
    """The results that have no current entry. No content is read."""
    stamps = summaries.stamps(inputs.session, [cached.place for cached in results])
    keys = {place: stamp.key for place, text in stamps.items() if (stamp := _Stamp.parse(text))}
    return [cached for cached in results if keys.get(cached.place) != cached.key(inputs)]


def renew(inputs: Inputs, results: Sequence[Cached[Any]]) -> None:
    """Builds and stores the outdated results, one at a time."""
    for cached in outdated(inputs, results):
        read(inputs, [cached])


@contextmanager
def in_turn(db: Database) -> Iterator[Session]:
    """A session for a recomputation that is not cached. It opens when no other is running."""
    with turns.take(Work.RECOMPUTING), db.read() as session:
        yield session


def is_recomputing() -> bool:
    return turns.is_taken(Work.RECOMPUTING)


class _Stamp(NamedTuple):
    """What an entry was built from, and when. Its text starts with the digest of the program."""

    key: CacheKey
    built_at: datetime

    def text(self) -> str:
        return f"{cache_keys.program()} {codec.to_text(self)}"

    @classmethod
    def parse(cls, text: str) -> "_Stamp | None":
        """None for another program's stamp, whose entry may have any format and is never decoded."""
        program, _, rest = text.partition(" ")
        return codec.from_text(cls, rest) if program == cache_keys.program() else None


@cache
def _decoder(kind: type[T]) -> Callable[[bytes], T]:
    """Remembers the last few values of each type, since page after page asks for the same month."""
    return lru_cache(maxsize=4)(partial(codec.decode, kind))
