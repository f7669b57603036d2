import re
from decimal import Decimal

import pytest

from tests.support.pages import hidden_fields, signed_in, words


def ticks(page):
    return re.findall(r'name="row" value="(\d+)"', page.text)


def filed_by(office, answer):
    return office.outcome(answer.location.rpartition("/")[2])


def test_a_supplier_browses_its_own_rows_and_a_reader_everyones(office):
    for supplier in (office.supplier, office.rival):
        office.file(office.market.filing(supplier), [1])
    own, other = (office.in_force(1, supplier=code)[0][1] for code in (office.supplier, office.rival))
    clerk, reader = signed_in(office), signed_in(office, "reader")

    assert [ruc in words(clerk.get("/data")) for ruc in (own, other)] == [True, False]
    assert [ruc in words(reader.get("/data")) for ruc in (own, other)] == [True, True]
    assert ticks(reader.get("/data")) == []
    assert clerk.get("/data/tables/1").data == office.api().get("/tables/1").data
    assert clerk.get(f"/data/tables/1?supplier={office.rival}").status_code == 404


def test_rows_are_found_by_part_of_a_code_in_any_case(office):
    office.file(tables=[1, 2, 3, 5])
    clerk, (_, ruc, supply, *_) = signed_in(office), office.in_force(2)[0]

    for query in (f"table=2&code={ruc}", f"table=5&code={supply[1:].lower()}"):
        page = clerk.get(f"/data?{query}")
        assert (len(ticks(page)), supply in words(page)) == (1, True)
    assert "Nada coincide" in words(clerk.get("/data?table=2&code=%25"))


def test_a_search_matches_accents_and_enye_however_they_are_typed_and_not_the_stored_escapes(office):
    filing = office.market.filing()
    filing.set(1, 1, 3, 'Compañía "Ñandú" S.A. (ficticia)')
    office.file(filing, [1])
    clerk = signed_in(office)

    def found(text):
        return len(ticks(clerk.get("/data", query_string={"code": text})))

    assert [found(text) for text in ("compañía", "ÑANDÚ", "nandu", "n\u0303andu\u0301", 'ía  "ñ')] == [1] * 5
    assert [found(text) for text in ("u00f1", '", "')] == [0, 0]


@pytest.mark.parametrize("table", [3, 4, 5])
def test_a_search_finds_a_row_by_the_name_shown_beside_its_supply(office, table):
    office.file()
    name = office.market.suppliers[0].sites[0].name

    assert len(ticks(signed_in(office).get("/data", query_string={"table": table, "code": name}))) == 1


def test_table_4_is_a_list_of_curves_of_the_latest_month_on_file(office):
    office.file()
    readings = [Decimal(row[4]) for row in office.in_force(4)[:2976]]

    text = words(signed_in(office).get("/data?table=4"))

    assert "Datos de Carga, julio de 2013" in text
    assert f"01/07/2013 00:15 01/08/2013 00:00 2,976 0 {sum(readings):,.0f} {max(readings) * 4:,.0f} " in text


def test_a_ticked_curve_is_withdrawn_once_after_a_reason_and_a_confirmation(office):
    office.file()
    clerk = signed_in(office)
    path = f"/data/withdrawal?table=4&row={ticks(clerk.get('/data?table=4'))[0]}"
    assert "Retirar 1 curva de la Tabla 4" in words(clerk.get(path))
    assert clerk.send(path, reason="").status_code == 422

    fields = hidden_fields(clerk.get(path)) | {"reason": "Otro cliente"}
    answer = clerk.post(path, data=fields)

    assert filed_by(office, answer)["changes"][0]["withdrawn"] == 1
    assert len(office.in_force(4)) == 2976
    assert "Motivo: Otro cliente" in words(clerk.get(answer.location))
    assert clerk.post(path, data=fields).location == answer.location


def test_a_refused_withdrawal_says_what_depends_on_the_row(office):
    office.file(tables=[1, 2])
    clerk = signed_in(office)
    path = f"/data/withdrawal?table=1&row={ticks(clerk.get('/data'))[0]}"

    answer = clerk.send(path, follow_redirects=False, reason="Duplicado")

    assert filed_by(office, answer)["status"] == "rejected"
    assert "Retírelas primero" in words(clerk.get(answer.location))


def test_a_withdrawal_takes_no_row_of_a_rival_and_none_that_does_not_exist(office):
    office.file(tables=[1])
    theirs, rival = ticks(signed_in(office).get("/data"))[0], signed_in(office, office.rival)

    page = rival.get(f"/data/withdrawal?row={theirs}&row=x&row={10**30}", follow_redirects=True)

    assert "Marque primero las filas" in words(page)


def test_a_nil_return_gets_a_certificate(office):
    clerk = signed_in(office)
    assert '<option selected value="201306">' in clerk.get("/data/nil-return?period=201306").text
    assert clerk.send("/data/nil-return", period="209901").status_code == 422

    answer = clerk.send("/data/nil-return", follow_redirects=False, period="201306", confirmed="y")

    assert filed_by(office, answer)["certificate"]
    assert "no tuvo usuarios libres en junio de 2013" in words(clerk.get(answer.location))


def test_a_nil_return_asks_first_and_says_what_contradicts_it(office):
    office.file(tables=[1, 2, 3, 5])

    page = words(signed_in(office).send("/data/nil-return", period="201307", replace="y"))

    assert "0 curvas y 2 facturas de ese mes. Dejarán de estar vigentes" in page
    assert "Sus contratos cubren ese mes en 2 suministros" in page
    assert office.api().get("/submissions").json["total"] == 1


def test_dates_months_and_amounts_read_as_people_write_them(office):
    office.file()
    client, invoice, contract = signed_in(office), office.in_force(5)[0], office.in_force(3)[0]
    signed = contract[3]

    assert f"S/ {Decimal(invoice[32]):,.2f}" in words(client.get("/data?table=5"))
    assert f"(ficticia) julio de 2013 {invoice[2]}" in words(client.get("/data?table=5"))
    assert f"{signed[6:]}/{signed[4:6]}/{signed[:4]}" in words(client.get("/data?table=3"))
