"""The form that says whose each meter is, and the curves that follow from its answers."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import timedelta

from catalogs import formats
from catalogs.periods import Days, month_days
from sicli.web import meter_drafts
from sicli.web.meter_drafts import Codes, Draft, Question, ReadFile, ReadMeter, ShownCurve, Table
from validators.context.load.month import CYCLE_DAYS
from validators.meters.choices import ExportError, same_meter
from validators.meters.exports import Heading
from validators.meters.quarter_hours import CurveKey, Feed, parse_multiplier, summed
from validators.meters.statements import is_caution
from validators.model.timeline import Timeline, cycle

MARKS = {"end": "El fin del intervalo", "start": "El inicio del intervalo"}

_CODE = re.compile(r"[A-Z0-9][A-Z0-9_-]{0,15}")


@dataclass(frozen=True, slots=True)
class Assignment:
    """One meter's row of the form. `field` starts the names of its inputs, and `wrong` ends one of them."""

    field: str
    meter: ReadMeter
    codes: Codes
    wrong: str | None = None
    problem: str | None = None


class MeterForm:
    """Shows a draft, and writes into it what was posted."""

    def __init__(
        self, draft: Draft, supplier: str, remembered: Mapping[str, CurveKey], timeline: Timeline
    ) -> None:
        self.draft, self.timeline, self.known = draft, timeline, timeline.catalogs
        self.conflicts: list[str] = []
        self._supplier, self._remembered = supplier, remembered
        self._names = Counter(_name(meter.heading) for _, meter in self._meters())
        self.months = Counter[str]()
        for _, meter in self._meters():
            self.months.update(meter.months)
        self.assignments = self._assignments()

    @property
    def period(self) -> str:
        chosen = self.draft.period or ""
        return chosen if chosen in self.months else max(self.months, key=self.months.__getitem__, default="")

    @property
    def done(self) -> list[Assignment]:
        return [each for each in self.assignments if not each.problem]

    @property
    def pending(self) -> list[str]:
        """The files and meters that would not be in the curves."""
        files = [file.name for file in self.draft.files if not (file.meters or file.is_passed_over)]
        return files + [each.meter.heading.title for each in self.assignments if each.problem]

    @property
    def contracted_points(self) -> list[str]:
        return sorted(
            {c.point for supply in self.timeline.contracted_supplies for c in self.timeline.contracts(supply)}
        )

    @property
    def shared_questions(self) -> list[Question]:
        """Those that several files wait on with the same options, so that one answer may serve them all."""
        waiting = [q for file in self.draft.files for q in file.questions if q.choice not in file.answers]
        first = {question.choice: question for question in reversed(waiting)}
        return [q for q in first.values() if sum(q.options == other.options for other in waiting) > 1]

    def take(self, posted: Mapping[str, str]) -> None:
        """A file whose answers change is left to be read again."""
        shared = self.shared_questions
        self.draft.period, self.draft.with_neighbours = posted.get("period"), "cycle" in posted
        for number, file in enumerate(self.draft.files):
            answers = dict(_answers(number, file, posted, shared))
            file.is_read, file.answers = file.is_read and answers == file.answers, answers
        for each in self.assignments:
            each.meter.codes = self._posted(each, posted)
        self.assignments = self._assignments()

    def table(self, draft_id: str) -> Table | None:
        """The curves of the meters that are done. Without any, `conflicts` says why."""
        groups: defaultdict[CurveKey, list[tuple[Assignment, Feed]]] = defaultdict(list)
        done = self.done
        for each, export in zip(done, meter_drafts.exports_of([each.meter for each in done]), strict=True):
            codes, heading = each.codes, export.heading
            addend = (_name(heading) if _is_numbered(heading) else each.field) if codes.is_added else None
            multiplier = parse_multiplier(codes.multiplier) if codes.multiplier else None
            groups[self._key(codes)].append((each, Feed(export, multiplier, addend)))
        curves, shown, outside = [], [], 0
        for key, group in groups.items():
            try:
                self._check_addends(key, [each for each, _ in group])
                whole = summed(key, [feed for _, feed in group])
            except ExportError as error:
                self.conflicts.append(str(error))
                continue
            curve = whole.within(self._days(key.supply))
            outside += len(whole.ends) - len(curve.ends)
            if len(curve.ends):
                expected = self.timeline.service(*key[:2], self.period).at(key.point).expected_days
                cautions = [r for _, feed in group for r in feed.export.heading.remarks if is_caution(r)]
                curves.append(curve)
                shown.append(
                    ShownCurve(key, [_said(each) for each, _ in group], [*curve.remarks(expected), *cautions])
                )
        if not (curves or self.conflicts):
            self.conflicts.append("Ningún medidor asignado tiene un cuarto de hora completo en ese mes.")
        if self.conflicts:
            return None
        kept = {curve.key for curve in curves}
        empty = [each.meter.heading.title for each in done if self._key(each.codes) not in kept]
        return Table(
            draft_id, self.period, shown, self.pending + empty, outside, meter_drafts.store_curves(curves)
        )

    def to_remember(self) -> dict[str, CurveKey]:
        """Without the names that stand for several supplies in this very upload."""
        pairs = {(_name(each.meter.heading), self._key(each.codes)) for each in self.done}
        counts = Counter(name for name, _ in pairs)
        return {name: key for name, key in sorted(pairs) if counts[name] == 1}

    def _meters(self) -> Iterator[tuple[str, ReadMeter]]:
        for number, file in enumerate(self.draft.files):
            yield from ((f"{number}-{position}", meter) for position, meter in enumerate(file.meters))

    def _assignments(self) -> list[Assignment]:
        drawn = (
            (field, meter, meter.codes or self._proposed(meter.heading)) for field, meter in self._meters()
        )
        return [
            Assignment(field, meter, codes, *self._fault(meter.heading, codes))
            for field, meter, codes in drawn
        ]

    def _key(self, codes: Codes) -> CurveKey:
        return CurveKey(self._supplier, codes.supply, codes.point)

    def _proposed(self, heading: Heading) -> Codes:
        """Only a meter's own number, or a supply's code within the file, is taken unasked."""
        name, is_numbered = _name(heading), _is_numbered(heading)
        if self.timeline.contracts(heading.supply or ""):
            known = self._remembered.get(name)
            supply = str(heading.supply)
            return Codes(
                supply,
                known.point if known and is_numbered and known.supply == supply else self._point(supply),
            )
        if (known := self._remembered.get(name)) and (is_numbered or self._names[name] == 1):
            return Codes(known.supply, known.point, is_guessed=not is_numbered)
        supply = heading.known_as
        return (
            Codes(supply, self._point(supply), is_guessed=True)
            if self.timeline.contracts(supply)
            else Codes()
        )

    def _posted(self, drawn: Assignment, posted: Mapping[str, str]) -> Codes:
        if f"{drawn.field}-supply" not in posted:
            return replace(drawn.codes, is_guessed=drawn.codes.is_guessed and "all-confirmed" not in posted)
        supply, point, multiplier = (
            posted.get(f"{drawn.field}-{name}", "").strip().upper()[:24]
            for name in ("supply", "point", "multiplier")
        )
        is_same = supply == drawn.codes.supply
        if not is_same and drawn.codes.supply and point == drawn.codes.point:
            point = ""  # it was the other supply's
        is_confirmed = f"{drawn.field}-confirmed" in posted or "all-confirmed" in posted
        is_guessed = drawn.codes.is_guessed and is_same and not is_confirmed
        return Codes(
            supply, point or self._point(supply), multiplier, f"{drawn.field}-added" in posted, is_guessed
        )

    def _points(self, supply: str) -> list[str]:
        """The points of the supply's contracts in force in the month."""
        contracts = (
            self.timeline.service(self._supplier, supply, self.period).contracts if self.period else ()
        )
        return sorted({contract.point for contract in contracts})

    def _point(self, supply: str) -> str:
        points = self._points(supply) or {contract.point for contract in self.timeline.contracts(supply)}
        return min(points) if len(points) == 1 else ""

    def _fault(self, heading: Heading, codes: Codes) -> tuple[str | None, str | None]:
        """The input that is wrong, and why."""
        for field, what, code, catalog in (
            ("supply", "suministro", codes.supply, self.known.supplies),
            ("point", "punto de suministro", codes.point, self.known.bars),
        ):
            if not code:
                return field, f"Falta el código del {what}."
            if not (catalog.latest(code) if catalog else _CODE.fullmatch(code)):
                return field, f"«{code}» no es el código de ningún {what}."
        if (points := self._points(codes.supply)) and codes.point not in points:
            agreed = formats.listed(points)
            return "point", f"El contrato de {codes.supply} es en {agreed}. Corrija el punto, o su Tabla 3."
        if heading.ratio and not codes.multiplier:
            return (
                "multiplier",
                f"El archivo trae {heading.ratio}. Escriba el multiplicador, o 1 si ya está aplicado.",
            )
        try:
            parse_multiplier(codes.multiplier or "1")
        except ExportError as error:
            return "multiplier", str(error)
        return (
            ("confirmed", "Se propone solo por el nombre: confírmelo.") if codes.is_guessed else (None, None)
        )

    def _check_addends(self, key: CurveKey, group: list[Assignment]) -> None:
        added = {each.codes.is_added for each in group}
        is_short = any(
            each.problem and self._key(each.codes) == key for each in self.assignments if True in added
        )
        if len(added) > 1 or is_short:
            raise ExportError(
                f"Para sumar los medidores de {key.supply}, complételos y marque «Sumar» en todos."
            )

    def _days(self, supply: str) -> Days:
        days = cycle(self.known, supply, self.period or "190001")
        margin = timedelta(CYCLE_DAYS * (self.draft.with_neighbours and days == month_days(self.period)))
        return Days(days.first - margin, days.last + margin)


def _answers(
    number: int, file: ReadFile, posted: Mapping[str, str], shared: list[Question]
) -> Iterator[tuple[str, str]]:
    for question in (*file.questions, Question("stamps", "", MARKS)):
        choice = question.choice
        is_shared = choice == "stamps" or any(question.options == other.options for other in shared)
        own = posted.get(f"{number}-{choice}", file.answers.get(choice))
        for_all = posted.get(f"all-{choice}") if is_shared else None
        answer = for_all or own if own == file.answers.get(choice) else own or for_all
        if answer is not None and answer in question.options:
            yield choice, answer


def _name(heading: Heading) -> str:
    return same_meter(heading.known_as)


def _is_numbered(heading: Heading) -> bool:
    """«Medidor 1» or «Principal» may be any customer's."""
    return bool(re.search("[0-9]{2}", heading.meter or ""))


def _said(assignment: Assignment) -> str:
    codes = assignment.codes
    times = f" × {codes.multiplier}" * (codes.multiplier not in ("", "1"))
    return assignment.meter.heading.title + times + " (se suma)" * codes.is_added
