"""One pass over a submission, applying every rule in the order in which they depend on each other."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

from validators.context.batch_check import BatchCheck
from validators.context.findings import Findings, Origin
from validators.context.parsed_rows import parsed_rows
from validators.context.rule_context import MONTHLY, RuleContext, ValidationOptions
from validators.engine.load_pass import LoadPass
from validators.engine.majority import MajorityCounter
from validators.engine.uploads import UploadPart
from validators.model.curves import Curve
from validators.model.layouts import INVOICES
from validators.reading.notes import UnreadableError, too_large
from validators.rules import (
    codes,
    connection,
    contract_days,
    contract_prices,
    contracts,
    fields,
    invoices,
    keys,
    reconciliation,
    registers,
)


class ValidationPass:
    """One pass over the files. It `needs_rereading` if a file's conventions were guessed wrong."""

    def __init__(
        self,
        parts: Sequence[UploadPart],
        options: ValidationOptions,
        detailed: bool,
        progress: Callable[[int], None],
    ) -> None:
        sent: defaultdict[int, list[Origin]] = defaultdict(list)
        for part in parts:
            if part.table:
                sent[part.table.layout.number].append(part.origin)
        unread = {part.origin.table for part in parts if part.is_refused}
        self.context = RuleContext(options, Findings(options.policy, detailed=detailed), dict(sent), unread)
        self.majority = MajorityCounter(options.catalogs)
        self.curves: list[Curve] = []
        self.curves_with_invalid_code = 0
        self.needs_rereading = False
        self._parts = parts
        self._progress = progress
        self._bytes_done = 0
        self._first_lines: dict[Origin, int] = {}
        self._codes = codes.CodeCheck(self.context)

    def run(self) -> None:
        context = self.context
        for table in (1, 2, 3, 5):
            self._read(table, self._collect_rows)
            keys.check_duplicates(context, table)
        self._codes.check_contracts()
        registers.check_users(context)
        supplies = registers.SupplyCheck(context)
        contracts.check_rows(context)
        book = contracts.ContractBook(context)
        book.check_addenda()
        registers.check_changes_of_user(context, book)
        contract_days.check_overlaps(context, book)
        invoices.check(context, book)
        connection.check_invoices(context, book)
        contract_prices.check(context, book)
        load = self._check_load(supplies, book)
        connection.check_levels(context, book, (point for point, _ in load.curves))
        if not self.needs_rereading and context.sent.keys() & set(MONTHLY):
            keys.check_month_ended(context, self._first_lines)
            wrong_point = book.check_month([*self._invoiced(), *(point for point, _ in load.curves)])
            reconciliation.check(context, load, wrong_point)
        for part in self._parts:
            for note in part.table.notes if part.table else part.notes:
                context.findings.note(part.origin, note)

    def _collect_rows(self, batch_check: BatchCheck) -> None:
        rows, limit = self.context.rows[batch_check.layout.number], self.context.options.policy.limits.rows
        if len(rows) + len(batch_check.lines) > limit:
            raise too_large(f"La Tabla {batch_check.layout.number}", limit, "filas")
        rows += parsed_rows(batch_check)

    def _check_load(
        self, supplies: registers.SupplyCheck, book: contracts.ContractBook
    ) -> reconciliation.SentCurves:
        period = self.context.options.period
        load_pass = LoadPass(self.context, period) if period and 4 in self.context.sent else None

        def add(batch_check: BatchCheck) -> None:
            supplies.check_load(batch_check)
            if load_pass:
                load_pass.add(batch_check)

        self._read(4, add)
        if load_pass is None or self.needs_rereading:
            return reconciliation.SentCurves()
        sent = load_pass.finish(book)
        self.curves, self.curves_with_invalid_code = load_pass.curves, load_pass.curves_with_invalid_code
        return sent

    def _read(self, number: int, take: Callable[[BatchCheck], None]) -> None:
        for part in self._parts:
            if not (table := part.table) or table.layout.number != number:
                continue
            try:
                for batch in table.batches():
                    batch_check = BatchCheck(
                        part.origin, batch, table.shape, self.context.findings, self.context.options.policy
                    )
                    self._check_batch(batch_check)
                    take(batch_check)
                    batch_check.report_forms()
                    self._progress(self._bytes_done + table.bytes_read)
            except UnreadableError as error:
                part.table, part.notes = None, error.notes
            self.needs_rereading |= part.table is None or not table.settle()
            self._bytes_done += table.source.size

    def _check_batch(self, batch_check: BatchCheck) -> None:
        self._first_lines.setdefault(batch_check.origin, int(batch_check.lines[0]))
        self.majority.count(batch_check.layout, batch_check.column, ~batch_check.wrong_field_count)
        fields.check(batch_check, self.context)
        self._codes.check(batch_check)
        keys.check(batch_check, self.context)

    def _invoiced(self) -> Iterator[contracts.ReportedPoint]:
        for parsed in self.context.usable_rows(5):
            if parsed.is_valid(INVOICES.supplier, INVOICES.period, INVOICES.supply):
                point, brg = (
                    parsed[field] if parsed.is_valid(field) else None
                    for field in (INVOICES.point, INVOICES.brg)
                )
                yield contracts.ReportedPoint(
                    parsed.origin, parsed.line, parsed[INVOICES.supply], point, brg, parsed
                )
