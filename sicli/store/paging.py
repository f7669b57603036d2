"""Pagination and batching."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Generic, TypeVar

from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

T = TypeVar("T")

LAST_PAGE = 1_000_000


@dataclass(frozen=True, slots=True)
class Window:
    """The page of a list that was asked for."""

    page: int = 1
    page_size: int = 50

    @property
    def offset(self) -> int:
        return (self.page - 1) * self.page_size


@dataclass(frozen=True)
class Page(Generic[T]):
    """One page of a list, with the length of the whole."""

    items: Sequence[T]
    total: int
    window: Window

    @property
    def pages(self) -> int:
        return max(1, -(-self.total // self.window.page_size))

    @property
    def next_page(self) -> int | None:
        return self.window.page + 1 if self.window.page < self.pages else None


def page_of(session: Session, query: Select[T], window: Window) -> Page[T]:
    items = session.scalars(query.offset(window.offset).limit(window.page_size)).all()
    if window.page == 1 and len(items) < window.page_size:
        return Page(items, len(items), window)
    total = session.scalars(select(func.count()).select_from(query.order_by(None).subquery())).one()
    return Page(items, total, window)


def slice_of(items: Sequence[T], window: Window) -> Page[T]:
    return Page(items[window.offset : window.offset + window.page_size], len(items), window)


def batched(items: Iterable[T], size: int) -> Iterator[list[T]]:
    iterator = iter(items)
    while batch := list(islice(iterator, size)):
        yield batch
