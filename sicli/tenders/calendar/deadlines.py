"""Computes each stage's deadline, from the day an earlier stage was done or else from its deadline."""

from collections.abc import Iterator, Sequence
from datetime import date

from sicli.calculators.messages import joined, worded
from sicli.common.business_days import BusinessDays, days_between
from sicli.common.trace import Step
from sicli.tenders.calendar.process import Calendar, Milestone, Process, Timing
from sicli.tenders.calendar.stages import APPROVAL, APPROVAL_EXTENSION_DAYS, CALL, NOTICE, SALE, STAGES, Stage
from sicli.tenders.citations import cite

_LONG_TERM_MONTHS = 60
_LEAD_YEARS = 3
_MOST_SUSPENSION_DAYS = 20
_MARCH, _SEPTEMBER = 3, 9


def calendar(process: Process) -> Calendar:
    count = _DeadlineCounter(process)
    milestones = [count.milestone(stage) for stage in STAGES.values()]
    return Calendar(
        title=process.title,
        stages=milestones,
        warnings=[*_missed_deadlines(milestones), *count.short_lead_time(), *count.long_suspension()],
        trace=tuple(count.step(stage) for stage in STAGES.values() if stage.days),
    )


class _DeadlineCounter:
    """Counts the business days of one process."""

    def __init__(self, process: Process) -> None:
        self._process = process
        self._done = {NOTICE: process.notice_date} | {done.stage: done.date for done in process.done}
        closed = [(day.date, day.name) for day in process.non_working_days]
        self._ordinary_days = BusinessDays(closed)
        self._process_days = BusinessDays([*((day, "suspensión") for day in self._suspension()), *closed])

    def milestone(self, stage: Stage) -> Milestone:
        opens, deadline = self._window(stage)
        done = self._done.get(stage.id)
        timing = None
        if done and deadline:
            timing = Timing.LATE if done > deadline else Timing.ON_TIME
            timing = Timing.EARLY if opens and done < opens else timing
        return Milestone(stage=stage, opens=opens, deadline=deadline, done=done, timing=timing)

    def step(self, stage: Stage) -> Step:
        since = STAGES[stage.since]
        start, deadline = self._date(since), self._deadline(stage)
        days = f"{self._allowed(stage):+}"
        what = worded("{} = {} ({}) {} en días hábiles", stage.name, since.name, start, days)
        skipped = self._days(stage).skipped(min(start, deadline), max(start, deadline))
        if causes := [worded("{} ({})", day, cause) for day, cause in skipped]:
            what = worded("{}, sin contar {}", what, joined(", ", *causes))
        return Step(what, worded("{}", deadline), cite(stage.clause))

    def short_lead_time(self) -> Iterator[str]:
        start, call = self._process.supply_start, self._date(STAGES[CALL])
        if start and (start.year - _LEAD_YEARS, start.month, start.day) < (call.year, call.month, call.day):
            template = (
                "Entre la convocatoria ({}) y el inicio del suministro ({}) hay menos de {} años (art. 4.15)."
            )
            yield worded(template, call, start, _LEAD_YEARS)

    def long_suspension(self) -> Iterator[str]:
        days = sum(day in self._ordinary_days for day in self._suspension())
        if days > _MOST_SUSPENSION_DAYS:
            yield (
                f"La solicitud de cancelación se resolvió en {days} días hábiles y el plazo es de "
                f"{_MOST_SUSPENSION_DAYS} (art. 14.2)."
            )

    def _window(self, stage: Stage) -> tuple[date | None, date | None]:
        if stage.id == NOTICE:
            month = _MARCH if self._process.term_months >= _LONG_TERM_MONTHS else _SEPTEMBER
            year = self._process.notice_date.year
            return date(year, month, 1), date(year, month, 30)
        if not stage.days:
            return None, None
        deadline = self._deadline(stage)
        if stage.id == SALE:
            return self._process_days.shift(self._date(STAGES[CALL]), 1), deadline
        return deadline if stage.exact else None, deadline

    def _date(self, stage: Stage) -> date:
        return self._done.get(stage.id) or self._deadline(stage)

    def _deadline(self, stage: Stage) -> date:
        return self._days(stage).shift(self._date(STAGES[stage.since]), self._allowed(stage))

    def _allowed(self, stage: Stage) -> int:
        extended = stage.id == APPROVAL and self._process.approval_extended
        return stage.days + (APPROVAL_EXTENSION_DAYS if extended else 0)

    def _days(self, stage: Stage) -> BusinessDays:
        return self._process_days if stage.in_process else self._ordinary_days

    def _suspension(self) -> Iterator[date]:
        requested, refused = self._process.cancellation_requested, self._process.cancellation_refused
        if requested and refused:
            yield from days_between(requested, refused)


def _missed_deadlines(milestones: Sequence[Milestone]) -> Iterator[str]:
    for milestone in milestones:
        stage = milestone.stage
        done = worded("{} ({}): se hizo el {}", stage.name, stage.activity, milestone.done)
        if milestone.timing is Timing.LATE:
            yield worded("{} y el plazo vencía el {} ({}).", done, milestone.deadline, stage.clause)
        if milestone.timing is Timing.EARLY:
            yield worded("{} y no podía hacerse antes del {} ({}).", done, milestone.opens, stage.clause)
