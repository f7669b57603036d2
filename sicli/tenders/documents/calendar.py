"""The schemas of the calendar calculator's input and result."""

from collections.abc import Iterator

from sicli.calculators.fields import Choice, Day, Flag, Text, Whole
from sicli.calculators.messages import worded
from sicli.calculators.records import FieldError, Record, Rows, all_or_none
from sicli.tenders.calendar import NOTICE, STAGES, CompletedStage, NonWorkingDay, Process, Timing
from sicli.tenders.documents.base import Document, Name, Result

_NAMES = {stage.id: stage.name for stage in STAGES.values()}
_TIMINGS = {Timing.ON_TIME: "A tiempo", Timing.EARLY: "Antes", Timing.LATE: "Tarde"}
_LONGEST_SUSPENSION_DAYS = 365


class CalendarDone(Record):
    model, noun, key = CompletedStage, "Etapa cumplida", ("stage",)

    stage = Choice("Paso o etapa", {stage: name for stage, name in _NAMES.items() if stage != NOTICE})
    date = Day("Fecha")


class CalendarNonWorkingDay(Record):
    model, noun, key = NonWorkingDay, "Día no laborable", ("date",)

    date = Day("Fecha")
    name = Name("Motivo", optional=True)


class CalendarInput(Document):
    model = Process

    notice_date = Day("Fecha del aviso de expresión de interés")
    term_months = Whole("Plazo contractual (meses)", 1, 600)
    supply_start = Day("Inicio del suministro", optional=True)
    approval_extended = Flag("Aprobación de las bases prorrogada", optional=True)
    cancellation_requested = Day("Solicitud de cancelación", optional=True)
    cancellation_refused = Day("Denegación de la cancelación", optional=True)
    done = Rows("Etapas cumplidas", CalendarDone, most=len(STAGES), optional=True)
    non_working_days = Rows("Días no laborables", CalendarNonWorkingDay, most=200, optional=True)

    def field_errors(self, loaded: Process) -> Iterator[FieldError]:
        requested, refused = loaded.cancellation_requested, loaded.cancellation_refused
        yield from all_or_none({"cancellation_requested": requested, "cancellation_refused": refused})
        if requested and refused and not 0 <= (refused - requested).days <= _LONGEST_SUSPENSION_DAYS:
            yield FieldError(
                ("cancellation_refused",),
                worded("debe caer en el año que sigue a la solicitud, {}", requested),
            )
        dates = {NOTICE: loaded.notice_date} | {done.stage: done.date for done in loaded.done}
        for position, done in enumerate(loaded.done):
            for earlier in STAGES[done.stage].predecessors():
                if done.date < dates.get(earlier.id, done.date):
                    message = worded(
                        "{} es anterior a la fecha de «{}», {}", done.date, earlier.name, dates[earlier.id]
                    )
                    yield FieldError(("done", position, "date"), message)
                    break


class CalendarStage(Record):
    stage = Choice("Paso o etapa", _NAMES, attribute="stage.id")
    activity = Text("Actividad", attribute="stage.activity")
    responsible = Text("Responsable", attribute="stage.responsible", on_screen=False)
    opens = Day("Desde", optional=True)
    deadline = Day("Vence", optional=True)
    done = Day("Se hizo", optional=True)
    timing = Choice("Estado", _TIMINGS, optional=True, on_screen=False)


class CalendarResult(Result):
    stages = Rows("Cronograma", CalendarStage)
