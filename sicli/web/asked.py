"""The filters in a page's address. One that makes no sense is left out, as the page's form then shows."""

from collections.abc import Iterable
from typing import TypeVar

from flask import request

from catalogs.periods import is_period
from sicli.http.context import caller, reading
from sicli.store import catalogs
from sicli.web.forms import closed_months
from validators.layouts import LAYOUTS

T = TypeVar("T")


def code(name: str) -> str | None:
    return "".join(filter(str.isprintable, request.args.get(name, ""))).strip().upper() or None


def one_of(name: str, options: Iterable[T]) -> T | None:
    return next((option for option in options if str(option) == request.args.get(name)), None)


def period(name: str = "period") -> str | None:
    month = request.args.get(name, "")
    return month if is_period(month) else None


def table() -> int | None:
    return one_of("table", LAYOUTS)


def supplier() -> str | None:
    return caller().scope(code("supplier"))


def options() -> dict[str, list[tuple[str, str]]]:
    """For the filters' lists. A supplier has no choice of suppliers."""
    suppliers = () if caller().supplier else catalogs.current(reading()).suppliers
    return {
        "suppliers": sorted({entry.code: f"{entry.code} · {entry.name}" for entry in suppliers}.items()),
        "months": closed_months(),
        "tables": [(str(number), f"Tabla {number}") for number in LAYOUTS],
    }
