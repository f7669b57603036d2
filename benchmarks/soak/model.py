"""What one supplier sends, and what must then be in force. It uses neither the store nor the rules."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from random import Random

from sicli.sample import Filing
from validators.model.layouts import INVOICES, LAYOUTS, LOAD, USERS

TABLES = (1, 2, 3, 4, 5)
EFFECTS = ("added", "changed", "unchanged", "withdrawn")

Key = tuple[str, ...]
Tables = dict[int, dict[Key, str]]


@dataclass(eq=False)
class Planned:
    """A submission, and the result that it must have.

    It uploads its `files` or asks for a `withdrawal`, unless it `follows` an earlier submission. Then it
    makes its files from that one's with `edits` or, with none, confirms that dry run.
    """

    files: dict[str, bytes] = field(default_factory=dict)
    replace: bool = False
    dry_run: bool = False
    withdrawal: dict[str, object] | None = None
    follows: "Planned | None" = None
    edits: list[dict[str, object]] = field(default_factory=list)
    accepted: bool = True
    effects: Counter[tuple[int, str]] = field(default_factory=Counter)


class SupplierModel:
    """Each correction writes a value of its own, so one that is lost, doubled or reordered shows."""

    def __init__(self, filing: Filing, random: Random) -> None:
        self._filing = filing
        self._random = random
        self._serial = 0
        self._in_force: Tables = {table: {} for table in TABLES}
        self._unmended: list[tuple[Planned, Tables, list[dict[str, object]]]] = []
        self._unconfirmed: list[Planned] = []
        self._dry_runs: dict[Planned, tuple[Tables, Tables]] = {}  # what each brings, and what it found

    def lines_in_force(self, table: int) -> list[str]:
        return sorted("".join(self._in_force[table].values()).splitlines())

    def is_outdated(self, planned: Planned) -> bool:
        if not planned.dry_run:
            return False
        tables, found = self._dry_runs[planned]
        return self._touched(tables, replace=planned.replace) != found

    def first(self) -> Planned:
        return self._file({table: self._texts(table) for table in TABLES})

    def next(self) -> Planned:
        self._serial += 1
        weights: dict[Callable[[], Planned], int] = {
            self._rename_user: 2,
            self._correct_month: 3,
            self._replace_month: 1,
            self._withdraw: 3,
            self._misspell: 2,
            self._try_month: 2,
            self._mend: 6 * len(self._unmended),
            self._confirm: 6 * len(self._unconfirmed),
        }
        return self._random.choices(list(weights), list(weights.values()))[0]()

    def _rename_user(self) -> Planned:
        self._filing.set(1, 1, USERS.name, f"CORRECCIÓN {self._serial} S.A. (ficticia)")
        return self._file({1: self._texts(1)})

    def _correct_month(self, *, replace: bool = False, dry_run: bool = False) -> Planned:
        """One supply's curve, its invoice, or both."""
        site = self._random.randrange(len(self._filing.supplier.sites))
        readings = len(self._filing.table(4)) // len(self._filing.supplier.sites)
        self._filing.set(4, site * readings + 1, LOAD.reactive, f"{self._serial}.0001")
        self._filing.overbill(site + 1, INVOICES.main_toll, 1)
        tables = self._random.choice(((4,), (5,), (4, 5)))
        texts = {n: dict([list(self._texts(n).items())[site]]) for n in tables}
        return self._file(texts, replace=replace, dry_run=dry_run)

    def _try_month(self) -> Planned:
        return self._correct_month(replace=self._random.random() < 0.5, dry_run=True)

    def _confirm(self) -> Planned:
        """Files an earlier dry run, over whatever has been filed since."""
        tried = self._unconfirmed.pop(0)
        planned = self._file(self._dry_runs[tried][0], replace=tried.replace)
        planned.follows = tried
        return planned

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
        users, (key, invoice) = self._texts(1), next(iter(self._texts(5).items()))
        cells = invoice.removesuffix("\n").split("|")
        total, cells[INVOICES.total] = cells[INVOICES.total], "mucho"
        wrong = f"{'|'.join(cells)}\n{invoice}"
        files = {"tabla1.txt": "".join(users.values()).encode(), "tabla5.txt": wrong.encode()}
        planned = Planned(files, accepted=False)
        edits: list[dict[str, object]] = [
            {"file": "tabla5.txt", "line": 1, "field": INVOICES.total.number, "value": total},
            {"file": "tabla5.txt", "line": 2, "drop": True},
        ]
        self._unmended.append((planned, {1: users, 5: {key: invoice}}, edits))
        return planned

    def _mend(self) -> Planned:
        """Puts right an earlier rejection's total, and drops its repeated invoice."""
        rejected, tables, edits = self._unmended.pop(0)
        planned = self._file(tables)
        planned.follows, planned.edits = rejected, edits
        return planned

    def _file(self, tables: Tables, *, replace: bool = False, dry_run: bool = False) -> Planned:
        planned = Planned(replace=replace, dry_run=dry_run)
        if dry_run:
            self._dry_runs[planned] = tables, self._touched(tables, replace=replace)
            self._unconfirmed.append(planned)
        for table, texts in tables.items():
            planned.files[f"tabla{table}.txt"] = "".join(texts.values()).encode()
            in_force = self._in_force[table].copy() if dry_run else self._in_force[table]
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

    def _touched(self, tables: Tables, *, replace: bool) -> Tables:
        """The rows in force that filing these tables would replace or withdraw."""
        return {
            table: {key: text for key, text in self._in_force[table].items() if replace or key in texts}
            for table, texts in tables.items()
        }

    def _texts(self, table: int) -> dict[Key, str]:
        """The supplier's own copy of the table: the text of each row, or of each curve."""
        lines: dict[Key, list[str]] = {}
        for row in self._filing.table(table):
            key = (
                (*row[: LOAD.stamp], self._filing.period) if table == 4 else LAYOUTS[table].key_of(tuple(row))
            )
            lines.setdefault(key, []).append("|".join(row) + "\n")
        return {key: "".join(each) for key, each in lines.items()}
