import html
import io
import re

from sicli.sample import Market
from tests.support.cases import charge_of, oficio, open_case, pdf_text, refund
from tests.support.office import Office
from tests.support.pages import signed_in, words


def boxes(page):
    """The value of each charge's checkbox, and whether it is ticked."""
    found = re.findall(r'name="charge" value="([^"]+)"( checked)?', page.text)
    return {html.unescape(value): bool(ticked) for value, ticked in found}


def test_charges_of_several_months_are_gathered_without_losing_what_was_typed(portal):
    office = Office(portal, Market(suppliers=2, supplies=4, periods=["201306", "201307"]))
    for supplier, period, lines in (
        (None, "201306", (1, 2)),
        (None, "201307", (1,)),
        (office.rival, "201307", (1,)),
    ):
        filing = office.market.filing(supplier, period)
        for line in lines:
            filing.overbill(line, 26, 9000 if supplier is None else 5000)
        office.file(filing)
    analyst = signed_in(office, "analyst")
    ours, theirs = list(boxes(analyst.get("/charges?period=201307&charge=main_toll")))

    page = analyst.send("/cases/new", charge=[ours, theirs])
    assert list(boxes(page).values()) == [False, True]
    assert f"de {office.rival} quedan fuera" in words(page)
    from_supply = re.search(r'href="(/cases/new[^"]+)"', analyst.get("/supplies/CL0001").text)[1]
    assert boxes(analyst.get(html.unescape(from_supply))).keys() == boxes(page).keys()

    fields = {"supplier": office.supplier, "charge": list(boxes(page)), **oficio()}
    page = analyst.send("/cases/new", step="choose", period="201306", **fields)
    assert list(boxes(page).values()) == [True, True, False]
    assert 'value="Oficio 123-2013"' in page.text

    fields["charge"] = list(boxes(page))
    refused = analyst.send("/cases/new", step="open", **fields | {"reply_by": "2013-01-31"})
    assert (refused.status_code, list(boxes(refused).values())) == (422, [True] * 3)
    assert re.search("31/01/2013, ya pasó.*Sustente los cargos", words(refused))
    assert "BORRADOR" in pdf_text(analyst.send("/cases/new", step="draft", **fields).data)

    opened = words(analyst.send("/cases/new", step="open", **fields))
    assert re.search(r"-0001 3 cargos de junio de 2013 a julio de 2013.*S/ 27,000\.00", opened)
    ranking = analyst.get("/charges?period=201307&charge=main_toll")
    assert list(boxes(ranking)) == [theirs]
    assert re.search(r"Caso \d+-0001", words(ranking))
    assert "Caso " not in words(signed_in(office, office.rival).get("/charges?period=201307"))


def test_a_refused_reply_or_closing_keeps_its_text(office, overbilled):
    path = f"/cases/{open_case(office, charge_of(overbilled)).json['id']}"
    clerk, analyst = signed_in(office), signed_in(office, "analyst")

    page = clerk.send(f"{path}/messages", text="Va la nota", file=(io.BytesIO(b"GIF89a"), "nota.pdf"))
    assert re.search("«nota.pdf» no es un PDF.*Va la nota", words(page))
    for fields, cause in (
        ({}, "Elija el resultado"),
        ({"outcome": "refunded", "recovered": "42,10"}, "punto"),
        ({"outcome": "refunded", "recovered": "421000"}, "más del doble de lo facturado de más, S/ 4,210.00"),
    ):
        page = analyst.send(f"{path}/close", text="Queda conforme", **fields)
        assert (page.status_code, cause in words(page), "Queda conforme" in words(page)) == (422, True, True)

    assert analyst.send(f"{path}/messages", text="Queda conforme", outcome="refunded").status_code == 422

    page = analyst.send(f"{path}/close", text="Queda conforme", outcome="refunded", recovered="4,210.5")
    assert re.search(r"Recuperado S/ 4,210\.50.*Queda conforme", words(page))
    assert "S/ 4,210.00 S/ 0.00 S/ 4,210.50" in words(analyst.get("/cases/totals"))
    assert re.search("ya está cerrado.*Tarde", words(clerk.send(f"{path}/messages", text="Tarde")))


def test_an_undercharge_hides_no_overcharge_and_a_large_refund_can_be_confirmed(office):
    filing = office.market.filing()
    filing.overbill(1, 26, 1000)
    filing.overbill(2, 27, -1900)
    office.file(filing)
    case = open_case(office, charge_of(filing), charge_of(filing, 2, "secondary_toll")).json
    analyst, path = signed_in(office, "analyst"), f"/cases/{case['id']}"
    ending = {"outcome": "refunded", "recovered": "2000.01"}

    asked = words(analyst.send(f"{path}/close", **ending))
    assert "neto de S/ 1,000.00 de más y S/ 1,900.00 de menos" in asked
    assert asked.count("Lo he revisado y quiero continuar") == 2
    analyst.send(f"{path}/close", is_confirmed="y", **ending)

    assert "S/ 1,000.00 S/ 1,900.00 S/ 2,000.01" in words(analyst.get("/cases/totals"))


def test_a_refused_refund_keeps_what_was_typed_and_a_doubtful_closing_asks_first(office, overbilled):
    path = f"/cases/{open_case(office, charge_of(overbilled)).json['id']}"
    analyst = signed_in(office, "analyst")

    for typed, cause in (
        (refund("-10"), "mayor que cero"),
        (refund("10", paid_on="2999-01-01"), "es futura"),
        (refund("42,100"), "más del doble"),
    ):
        page = analyst.send(f"{path}/refunds", **typed)
        assert (page.status_code, cause in words(page)) == (422, True)
        assert all(f'value="{value}"' in page.text for value in typed.values())
    assert "Por saldar S/ 3,000.00" in words(analyst.send(f"{path}/refunds", **refund("1,210")))

    assert "quedan S/ 3,000.00 sin saldar" in words(analyst.send(f"{path}/close", outcome="corrected"))
    assert "Cerró el caso" in words(analyst.send(f"{path}/close", outcome="corrected", is_confirmed="y"))
    late = words(analyst.send(f"{path}/refunds", **refund("77", reference="Nota tardía")))
    assert re.search("ya está cerrado.*S/ 77 .*Nota tardía", late)


def test_an_overdue_month_leads_to_its_case(office, overbilled):
    analyst = signed_in(office, "analyst")
    month = f"/compliance/201307?supplier={office.rival}"
    form = html.unescape(re.search(r'href="(/cases/new/month[^"]+)"', analyst.get(month).text)[1])

    opened = analyst.send(form, **oficio())
    assert "Información pendiente de julio de 2013" in words(opened)
    close = re.search(r'formaction="([^"]+)"', opened.text)[1]
    assert "julio de 2013 sigue sin presentarse" in words(analyst.send(close, outcome="corrected"))
    assert "Espera a la empresa" in words(analyst.get(month))
    assert "/cases/new" not in analyst.get(f"/compliance/201307?supplier={office.supplier}").text
