"""What one supplier sends, and what must then be in force. It uses neither the store nor the rules."""

from collections import Counter
from dataclasses import dataclass, field
from random import Random

from sicli.sample import Filing
from validators.model.layouts import INVOICES, LAYOUTS, LOAD, USERS

TABLES = (1, 2, 3, 4, 5)
EFFECTS = ("added", "changed", "unchanged", "withdrawn")

Key = tuple[str, ...]


@dataclass
class Planned:
    """A submission, and the result that it must have. It has `files` or a `withdrawal`."""

    files: dict[str, bytes] = field(default_factory=dict)
    replace: bool = False
    withdrawal: dict[str, object] | None = None
    accepted: bool = True
    effects: Counter[tuple[int, str]] = field(default_factory=Counter)


class SupplierModel:
    """Each correction writes a value of its own, so one that is lost, doubled or reordered shows."""

    def __init__(self, filing: Filing, random: Random) -> None:
        self._filing = filing
        self._random = random
        self._serial = 0
        self._in_force: dict[int, dict[Key, str]] = {table: {} for table in TABLES}

    def lines_in_force(self, table: int) -> list[str]:
        return sorted("".join(self._in_force[table].values()).splitlines())

    def first(self) -> Planned:
        return self._file({table: self._texts(table) for table in TABLES})

    def next(self) -> Planned:
        self._serial += 1
        acts = (self._rename_user, self._correct_month, self._replace_month, self._withdraw, self._misspell)
        return self._random.choices(acts, weights=(2, 4, 1, 3, 1))[0]()

    def _rename_user(self) -> Planned:
        self._filing.set(1, 1, USERS.name, f"CORRECCIÓN {self._serial} S.A. (ficticia)")
        return self._file({1: self._texts(1)})

    def _correct_month(self, *, replace: bool = False) -> Planned:
        """One supply's curve, its invoice, or both."""
        site = self._random.randrange(len(self._filing.supplier.sites))
        readings = len(self._filing.table(4)) // len(self._filing.supplier.sites)
        self._filing.set(4, site * readings + 1, LOAD.reactive, f"{self._serial}.0001")
        self._filing.overbill(site + 1, INVOICES.main_toll, 1)
        tables = self._random.choice(((4,), (5,), (4, 5)))
        return self._file({n: dict([list(self._texts(n).items())[site]]) for n in tables}, replace=replace)

    def _replace_month(self) -> Planned:
        return self._correct_month(replace=True)

    def _withdraw(self) -> Planned:
        """Of a curve or an invoice. It must be rejected if an earlier submission already withdrew it."""
        table = self._random.choice((4, 5))
        key = self._random.choice(list(self._texts(table)))
        planned = Planned(withdrawal={"table": table, "keys": [key], "reason": f"Prueba {self._serial}"})
        planned.accepted = self._in_force[table].pop(key, None) is not None
        planned.effects[table, "withdrawn"] += planned.accepted
        return planned

    def _misspell(self) -> Planned:
        """A good Table 1 beside a bad Table 5: neither may take effect."""
        self._filing.set(1, 1, USERS.name, f"RECHAZO {self._serial} S.A. (ficticia)")
        users = "".join(self._texts(1).values())
        invoice = self._filing.invoice(1).copy()
        invoice[INVOICES.total] = "mucho"
        files = {"tabla1.txt": users.encode(), "tabla5.txt": "|".join(invoice).encode()}
        return Planned(files, accepted=False)

    def _file(self, tables: dict[int, dict[Key, str]], *, replace: bool = False) -> Planned:
        planned = Planned(replace=replace)
        for table, texts in tables.items():
            planned.files[f"tabla{table}.txt"] = "".join(texts.values()).encode()
            in_force = self._in_force[table]
            for key, text in texts.items():
                effect = (
                    "added" if key not in in_force else "unchanged" if in_force[key] == text else "changed"
                )
                planned.effects[table, effect] += 1
            if replace:
                planned.effects[table, "withdrawn"] += len(in_force.keys() - texts.keys())
                in_force.clear()
            in_force.update(texts)
        return planned

    def _texts(self, table: int) -> dict[Key, str]:
        """The supplier's own copy of the table: the text of each row, or of each curve."""
        lines: dict[Key, list[str]] = {}
        for row in self._filing.table(table):
            key = (
                (*row[: LOAD.stamp], self._filing.period) if table == 4 else LAYOUTS[table].key_of(tuple(row))
            )
            lines.setdefault(key, []).append("|".join(row) + "\n")
        return {key: "".join(each) for key, each in lines.items()}
