import csv
import io

import openpyxl

from sicli.charges import toll_outliers, totals
from sicli.charges.export import to_csv, to_xlsx
from tests.charges.cases import Case
from validators.model.layouts import INVOICES


def test_firm_provisional_and_alternative_differences_are_kept_apart():
    case = Case(f26="26704", f27="10000", f28="12900", f30="5000")
    assert totals(case.results()).to_json() == {
        "firm": {"count": 2, "over": "1000.00", "under": "-150.00", "net": "850.00"},
        "provisional": {"count": 1, "over": "500.00", "under": "0.00", "net": "500.00"},
        "alternative": {"count": 1, "over": "0.00", "under": "-400.00", "net": "-400.00"},
        "verdicts": {"ok": 0, "alternative": 1, "over": 2, "under": 1, "not_computable": 0},
        "coverage": {
            "firm": "41704.00",
            "provisional": "12900.00",
            "unverified": "0.00",
            "not_computable": "0.00",
        },
    }


def test_the_coverage_has_every_sol_billed_once():
    case = Case("203503", f26="90000").without("secondary_tolls", "system_peaks")
    coverage = totals(case.results()).coverage
    assert coverage == {"firm": 0, "provisional": 102400, "unverified": 10400, "not_computable": 5150}


def test_the_exports_give_the_certainty_and_the_doubts_and_keep_surcharges_apart():
    results = Case().without("secondary_tolls").results()
    rows = list(csv.DictReader(io.StringIO(b"".join(to_csv(results)).decode("utf-8-sig"))))
    assert [row["Certeza"] for row in rows] == ["Firme", "Sin tarifa para comparar", "Provisional", "Firme"]
    assert rows[1]["Resultado"] == "Sin tarifa para comparar"
    assert "el valor que declara la empresa" in rows[1]["Dudas"]
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(results)))
    assert [cell.value for cell in book["Recargos"]["E"]] == ["Cargo", "Recargo FISE", "Recargo FOSE"]


def test_a_difference_within_the_tolerance_is_in_no_total():
    assert totals(Case(f26="25705").results()).firm.net == 0


def outliers(*tolls):
    case = Case(f16="30").without("main_tolls")
    for point, (supplier, toll) in enumerate(tolls):
        case.supplier(supplier, f5=f"Q{point}", f16=toll)
    case.contracts = case.contracts[:1]
    declared = [
        (r.key, r.user_class, toll)
        for r in case.results()
        if (toll := r.rate(INVOICES.main_toll_rate).declared)
    ]
    return {key[0]: str(outlier.usual) for key, outlier in toll_outliers(declared).items()}


def test_a_toll_that_differs_from_the_other_suppliers_is_marked():
    assert outliers(("GEN2", "30"), ("GEN3", "30.0002")) == {"GEN3": "30"}
    assert outliers(("GEN2", "30"), ("GEN3", "30.0001"), ("GEN4", "")) == {}


def test_a_supplier_has_one_vote_however_many_customers_it_has():
    assert outliers(("GEN2", "30"), ("GEN3", "35"), ("GEN3", "35"), ("GEN3", "35")) == {"GEN3": "30"}


def test_a_supplier_alone_in_its_class_is_not_marked():
    assert outliers(("GEN1", "35")) == {}


def test_the_csv_has_a_row_per_charge_and_no_cell_that_runs():
    text = b"".join(to_csv(Case(f3="=1+1", f30="5000").results())).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["Cargo"] for row in rows] == [
        "Peaje principal",
        "Peaje secundario",
        "Distribución",
        "Electrificación rural",
    ]
    assert (rows[3]["Suministro"], rows[3]["Diferencia (S/)"]) == ("'=1+1", "-150.00")


def test_the_workbook_keeps_codes_as_text_and_amounts_as_numbers():
    book = openpyxl.load_workbook(io.BytesIO(to_xlsx(Case(f3="000123", f5="=A1", f30="5000").results())))
    rural = book["Cargos"][5]
    assert [(cell.value, cell.data_type) for cell in (rural[2], rural[3], rural[7])] == [
        ("000123", "s"), ("=A1", "s"), (-150, "n"),
    ]  # fmt: skip
    assert [cell.value for cell in book["Totales"][2]] == ["Firmes", 1, 0, -150, -150]
    assert book["Tarifas"].max_row == 1 + 8
