import json

import pytest

from tests.validators.filings import Filing, example, validated
from validators.model.layouts import CONTRACTS, INVOICES, LOAD
from validators.report.message import MessageKind, joined, kind_of, readable, worded
from validators.report.report import stored_message


@pytest.mark.parametrize(
    ("template", "values", "written", "shown"),
    [
        (
            "Es {a:figure} y difieren en {b:figure}.",
            {"a": "3419002.0800", "b": "-1500.5000"},
            "Es 3419002.0800 y difieren en -1500.5000.",
            "Es 3,419,002.08 y difieren en -1,500.50.",
        ),
        (
            "Son {a:figure} MWh, no {b:figure}.",
            {"a": "1000.0000", "b": "190.3311"},
            "Son 1000.0000 MWh, no 190.3311.",
            "Son 1,000 MWh, no 190.3311.",
        ),
        ("Vale S/ {a:figure}.", {"a": "12000.10"}, "Vale S/ 12000.10.", "Vale S/ 12,000.10."),
        (
            "Complete de {a:stamp} a {b:stamp}.",
            {"a": "202611150015", "b": "202611160000"},
            "Complete de 202611150015 a 202611160000.",
            "Complete de 15/11/2026 00:15 a 16/11/2026 00:00.",
        ),
    ],
)
def test_a_message_s_figures_read_as_people_write_them(template, values, written, shown):
    message = worded(template, **values)

    assert (message, readable(message)) == (written, shown)


@pytest.mark.parametrize(
    "text",
    [
        "«1234.5000» y «202611150015»",
        "CL202611150015",
        "209999999999",
        "S/ 178,504.8900",
        "numeral 5.6",
        "Escriba 1234.5000 o 202611150015.",
        "{a:figure} {",
    ],
)
def test_text_that_is_not_declared_a_figure_or_a_stamp_stays_as_typed(text):
    mixed = joined(" ", text, worded("{code} {a:figure}", code=text, a="1000.0000"))

    assert readable(text) == text
    assert (mixed, readable(mixed)) == (f"{text} {text} 1000.0000", f"{text} {text} 1,000")


def stored_example(result, rule):
    report = json.loads(json.dumps(result.report.to_stored()))
    return next(finding for finding in report["findings"] if finding["rule"] == rule)["examples"][0]


@pytest.mark.parametrize(
    ("filing", "rule", "shown"),
    [
        (Filing(5).set(5, 1, INVOICES.total.number, "3419002.08"), "invoice-total", "es 3,419,002.08 y"),
        (Filing(4).drop(4, 2), "interval-gap", "activa de 01/07/2013 00:30."),
        (Filing(4).drop(4, 2, 400), "month-incomplete", "de 01/07/2013 00:30 a 05/07/2013 04:15."),
        (Filing(3, 4).set(4, 1, LOAD.active.number, "9000"), "load-implausible", "son 36,000 kW"),
    ],
)
def test_a_stored_report_keeps_the_values_of_its_messages(filing, rule, shown):
    result = filing.validate()
    message = stored_message(stored_example(result, rule))

    assert message == example(result, rule).message
    assert shown in readable(message)
    assert "wording" not in json.dumps(result.report.to_json())


def test_a_code_that_looks_like_a_stamp_is_shown_as_typed():
    result = Filing(3).repeat(3, 1).set(3, 3, CONTRACTS.reference.number, "201307150015").validate()

    assert "«201307150015»" in readable(stored_message(stored_example(result, "contract-overlap")))


def test_a_stored_message_keeps_its_kind():
    export = "Fecha;kWh;kVARh\n" + "".join(f"17/07/2013 {hour:02}:15;1.5;0.5\n" for hour in range(12))
    stored = stored_example(validated(export), "table-unknown")

    assert kind_of(stored_message(stored)) is MessageKind.METER_EXPORT


def test_a_report_that_was_stored_with_its_text_alone_still_shows():
    assert readable(stored_message({"message": "El total es 5.0000."})) == "El total es 5.0000."
