"""The Spanish words for cases, shared by pages, mail and exports."""

from catalogs.periods import in_words
from sicli.certificates.wording import contents
from sicli.store.cases import Case, CaseStatus, Outcome, Subject

SUBJECTS = {Subject.CHARGES: "Cargos", Subject.MONTH: "Información de un mes", Subject.SUBMISSION: "Envío"}
STATUSES = {
    CaseStatus.OPEN: "Espera a la empresa",
    CaseStatus.ANSWERED: "Espera al analista",
    CaseStatus.CLOSED: "Cerrado",
}
OUTCOMES = {
    Outcome.CORRECTED: "Corregido por la empresa",
    Outcome.REFUNDED: "Devuelto al usuario",
    Outcome.JUSTIFIED: "Sustentado por la empresa",
    Outcome.REFERRED: "Derivado a otra instancia",
}
WITHHELD = (
    "Lo esperado depende de datos de otra empresa. El anexo da el importe, pero no ese cálculo, y del "
    "importe la empresa podría deducir algo."
)


def title(case: Case) -> str:
    """What the case is about, such as «2 cargos de julio de 2013»."""
    if sent := case.submission:
        return f"Envío de {contents(sent.kind, sent.tables, sent.period)}"
    if case.period:
        return f"Información {'' if case.about else 'pendiente '}de {in_words(case.period)}"
    count, periods = len(case.charges), sorted({charge.period for charge in case.charges})
    months = " a ".join(map(in_words, sorted({periods[0], periods[-1]})))
    return f"{count:,} {'cargo' if count == 1 else 'cargos'} de {months}"
