import io
from datetime import datetime, time

import pytest
import xlsxwriter

from tests.validators.meters.converting import converted, curve, export, read
from validators.meters.choices import ExportError, QuestionError
from validators.meters.statements import is_caution

CLEAN = ["201307170015|10.5000|3.0000", "201307170030|8.2500|2.0000"]
PLAIN = ("10.5;3", "8.25;2")
RISING = [f"{1000 + 7 * n}.5" for n in range(6)]


@pytest.mark.parametrize(
    "text",
    [
        export("Fecha;kWh;kVARh", *PLAIN),
        export("Fecha;Reactiva (kVARh);Activa (kW.h)", "3;10.5", "2;8.25"),
        export("Fecha;Hora;kW;kVAr", "42;12", "33;8", stamp="%d/%m/%Y;%H:%M"),
        export("Hora;Fecha;MWh;MVARh", "0,0105;0,003", "0,00825;0,002", stamp="%H:%M;%Y-%m-%d"),
        export("Fecha;MW;kVARh", "0.042;3", "0.033;2", stamp="%Y%m%d%H%M"),
        export("Fecha;kW·h;kvar-h", *PLAIN),
        export("Fecha;kWh;kVARh", *PLAIN, stamp="%Y-%m-%dT%H:%M:%S-05:00"),
        export("Fecha;Versión\n2013-08-01 10:22;3\nFecha;kWh;kVARh", *PLAIN),
        export("Fecha;kWh;kVARh;V;Situación", "10.5;3;220;Activo", "8.25;2;220;Activo"),
        export("Valores en MWh\nFecha;Activa;Reactiva (kVARh)", "0.0105;3", "0.00825;2"),
        export("Fecha;kW/h;kVAR/h", *PLAIN),
        export("Fecha;Wh;varh", "10500;3000", "8250;2000"),
        export("Unidad de medida: MWh\nFecha;Activa;Reactiva", "0.0105;0.003", "0.00825;0.002"),
        export("Fecha;Activa;Reactiva", "0.0105;0.003", "0.00825;0.002") + "Valores en miles de kWh\n",
        export("Potencia contratada: 500 kW\nFecha;kWh x 1000;kVARh", "0.0105;3", "0.00825;2"),
        export("Fecha;kWh;kVARh", "1.05E+01;3e0", "825E-2;2.0E+00"),
        export("Fecha;A+ (kWh);A- (kWh);R+ (kVARh);R- (kVARh)", "10.5;0;3;1", "8.25;0;2;1"),
        export("Fecha;kWh;kVARh", *PLAIN) + "Generado el 01/08/2013 10:32;;\n01/08/2013 10:32\n",
        export(
            "Marca de tiempo: inicio del intervalo\nFecha;kWh;kVARh",
            *PLAIN,
            start=datetime(2013, 7, 16, 23, 45),
        ),
        export("Fecha;Activa;Unidad;Reactiva;Unidad", "42;kW;3;kVARh", "33;kW;2;kVARh"),
        "Fecha;kWh;kVARh\n41472.0104166667;10.5;3\n41472.0208333333;8.25;2",
        "Fecha;Hora;kWh;kVARh\n41472;0,0104166667;10,5;3\n41472;0,0208333333;8,25;2",
        "Fecha;Hora;kWh;kVARh\n20130717;0015;10.5;3\n20130717;0030;8.25;2",
        "Fecha;De;A;kWh;kVARh\n17/07/2013;00:00;00:15;10.5;3\n17/07/2013;00:15;00:30;8.25;2",
        "Periodo;kWh;kVARh\n17/07/2013 00:00 - 17/07/2013 00:15;10.5;3\n"
        "17/07/2013 00:15 - 17/07/2013 00:30;8.25;2",
        '"Fecha","kWh","kVARh"\n"17/07/2013, 00:15","10,5","3"\n"17/07/2013, 00:30","8,25","2"',
        "Fecha;kWh;kVARh\n17/07/2013 00:15;10.5;3;\n17/07/2013 00:30;8.25;2;",
        export("Fecha;Activa;Reactiva\n;kWh;kVARh", *PLAIN),
        export("Desde;17/07/2013 00:00\nIntervalo;15\nFecha;kWh;kVARh", *PLAIN),
        export("Unidades: kW y kVAR\nFecha;Activa;Reactiva", "42;12", "33;8"),
        export("Fecha;Tensión (kV);kWh;kVAh;kVARh;Estado", "22.9;10.5;11;3;OK", "22.8;8.25;9;2;OK"),
        export("Fecha;kWh del;kWh rec;kVARh del;kVARh rec", "10.5;0;3;1", "8.25;0;2;1"),
        export("Fecha;kWh L1;kWh L2;kWh 3 fases;kVARh", "5;5.5;10.5;3", "4;4.25;8.25;2"),
        export("Suministro: 7701234\nFecha;kWh;kVARh", *PLAIN),
        export("Fecha;Suministro;kWh;kVARh", "cl0150;10.5;3", "CL0150;8.25;2"),
        export("Fecha;kWh;kW;kVARh", "10.5;42;3", "8.25;33;2"),
        export("Fecha;kWh acumulado;kWh;kVARh", "110.5;10.5;3", "118.75;8.25;2"),
        export("Fecha;kWh;kVARh", *PLAIN) + "Total;18.75;5\nFin del reporte\n",
        export("Fecha;kWh;kVARh", *PLAIN) + "17/07/2013 00:15;10.50;3\n",
        export("Inicio;kWh;kVARh", *PLAIN, start=datetime(2013, 7, 16, 23, 45)),
        "Inicio;Fin;kWh;kVARh\n"
        "2013-07-17 00:00;2013-07-17 00:15;10.5;3\n2013-07-17 00:15;2013-07-17 00:30;8.25;2",
        "UTC;Local;kWh;kVARh\n"
        "2013-07-17 05:15;2013-07-17 00:15;10.5;3\n2013-07-17 05:30;2013-07-17 00:30;8.25;2",
    ],
)
def test_an_ordinary_export_reads_like_a_clean_one(text):
    assert converted(text) == CLEAN


def test_a_workbook_with_a_cell_for_the_day_and_one_for_the_time_is_read():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as book:
        sheet, day, clock = (
            book.add_worksheet(),
            *(book.add_format({"num_format": f}) for f in ("d/m/yy", "h:mm")),
        )
        sheet.write_row(0, 0, ("Medidor", "A-77"))
        sheet.write_row(2, 0, ("Fecha", "Hora", "kWh", "kVARh"))
        for row, minute, *energies in ((3, 15, 10.5, 3), (4, 30, 8.25, 2)):
            sheet.write_datetime(row, 0, datetime(2013, 7, 17), day)
            sheet.write_datetime(row, 1, time(0, minute), clock)
            sheet.write_row(row, 2, energies)
    assert converted(file.getvalue()) == CLEAN
    assert read(file.getvalue())[0].heading.meter == "A-77"


def test_a_quarter_hour_is_summed_exactly_and_rounded_once():
    minutes = export("Fecha;kW", *["0.001"] * 14, "0.001", step=1)
    assert converted(minutes) == ["201307170015|0.0003|"]
    assert "redondearon" in " ".join(curve(minutes).remarks())


@pytest.mark.parametrize("hole", [None, ";", "N/A;-", "null;NaN"])
def test_a_quarter_hour_that_lacks_one_of_its_readings_is_a_gap(hole):
    text = export("Fecha;kWh;kVARh", "1;1", "3;1", "2;1", "1;1", hole, "1;1", "2;1", "1;1", "1;1", step=5)
    assert converted(text) == ["201307170015|6.0000|3.0000", "201307170045|4.0000|3.0000"]
    assert "del 17/07/2013 00:15 al 17/07/2013 00:30" in " ".join(curve(text).remarks())


def test_a_gap_in_one_channel_leaves_the_other():
    assert converted(export("Fecha;kWh;kVARh", ";1", "2;", "0;0")) == [
        "201307170015||1.0000", "201307170030|2.0000|", "201307170045|0.0000|0.0000",
    ]  # fmt: skip


def test_files_that_part_within_a_quarter_hour_are_joined():
    first, second = (export("Fecha;kWh", *cells, step=5) for cells in ((1, 2), (None, 2, 4, 1)))
    assert converted(first, second) == ["201307170015|7.0000|"]


def test_files_that_disagree_are_refused():
    with pytest.raises(ExportError, match="lecturas distintas de CL0150 en BARR164 para el 17/07/2013 00:30"):
        converted(export("Fecha;kWh", 1, 2), export("Fecha;kWh", 1, 3))


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("midnight", ["17/07/2013 00:00", "17/07/2013 24:00", "18/07/2013 00:00"])
def test_midnight_closes_its_day_under_either_date(midnight, order):
    rows = ["17/07/2013 23:30;5", "17/07/2013 23:45;1", f"{midnight};2", "18/07/2013 00:15;1"][::order]
    assert converted("\n".join(["Fecha;kWh", *rows]))[2] == "201307180000|2.0000|"


def test_a_column_of_meters_parts_the_file():
    text = "Medidor;Fecha;kWh\n" + "".join(f"{m};2013-07-17 00:{t};{m}\n" for t in (15, 30) for m in (71, 72))
    assert [(each.heading.meter, len(each.active.ends)) for each in read(text)] == [("71", 2), ("72", 2)]


@pytest.mark.parametrize(
    ("text", "choice", "answer", "first"),
    [
        (export("Fecha;Valor", 8, 4), "unit", "kw", "201307170015|2.0000|"),
        (export("Demanda máxima (kW);32\nFecha;Activa", 8, 4), "unit", "kwh", "201307170015|8.0000|"),
        (export("Energía activa exportada\nFecha;kWh", 8, 4), "active", "2", "201307170015|8.0000|"),
        (export("", 8, 4), "unit", "mwh", "201307170015|8000.0000|"),
        (export("Fecha;kWh;Reactiva", "8;4", "4;4"), "unit", "kw", "201307170015|8.0000|1.0000"),
        (export("Fecha;kWh del;kWh rec", "8;1", "4;0"), "active", "kWh rec", "201307170015|1.0000|"),
        (export("Fecha;kWh;kW", "8;1", "4;5"), "active", "2", "201307170015|8.0000|"),
        (export("Fecha;A- (kWh)", 8, 4), "active", "2", "201307170015|8.0000|"),
        (export("Fecha;kWh-", 8, 4), "active", "2", "201307170015|8.0000|"),
        (export("Fecha;1-1:2.29.0 kWh", 8, 4), "active", "2", "201307170015|8.0000|"),
        (export("Fecha;kWh;Sentido", "8;Exportada", "4;Exportada"), "active", "2", "201307170015|8.0000|"),
        (export("Fecha;kWh recibida", 8, 4), "active", "2", "201307170015|8.0000|"),
        (export("Fecha;kWh;kVARh Q1;kVARh Q4", "8;1;2", "4;1;2"), "reactive", "none", "201307170015|8.0000|"),
        (export("Fecha;kWh", "1.004", *["971"] * 96), "decimal", "comma", "201307170015|1004.0000|"),
        (export("Fecha;kWh", "104,125", "99,500"), "decimal", "comma", "201307170015|104.1250|"),
        (export("Fecha;kWh", 8, 4, start=datetime(2013, 7, 2)), "dates", "mdy", "201302070015|8.0000|"),
        (export("Fecha;kWh", *RISING), "values", "interval", "201307170015|1000.5000|"),
    ],
)
def test_what_has_two_readings_is_asked_about(text, choice, answer, first):
    with pytest.raises(QuestionError) as asked:
        read(text)
    assert asked.value.choice == choice
    assert converted(text, **{choice: answer})[0] == first


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (export("Fecha;Pulsos", 8, 4), "«Pulsos» no es kWh"),
        (export("Fecha;kWh/1000", 8, 4), "escala"),
        (export("Fecha;kWh acumulados", 8, 4), "registro acumulado"),
        (export("Fecha;kWh", *RISING), "registro acumulado"),
        (export("Fecha;kWh", 8, 4, 6, step=30), "cada 30 minutos"),
        (export("Fecha;kWh", 8, 4, 6, step=10), "cada 10 minutos"),
        (export("Fecha;kWh", *[2, 1] * 6, *[None, 4] * 7), "cambia de 15 a 30 minutos"),
        (export("Fecha;kWh", 8, 4, 6) + "17/07/2013 00:59;3\n", "00:59 no cae"),
        (export("Fecha;kWh", 8), "una sola lectura"),
        (export("Fecha (UTC);kWh", 8, 4), "hora UTC"),
        (export("Zona horaria: UTC\nFecha;kWh", 8, 4), "hora de Lima"),
        (export("Fecha;kWh", 8, -4), "Línea 3: la energía activa es negativa"),
        (export("Fecha;kWh;kVARh", "8;2 kVARh", "4;1 kVARh"), "Línea 2, «kVARh»"),
        (export("Fecha;kWh", 8, "4o", 3), "Línea 3, «kWh»"),
        (export("Fecha;kWh", 8, 4) + "17/07/2013 00:30;5\n", "líneas 3 y 4"),
        (export("Fecha;kWh", 8, "4;5", 3), "Línea 3: tiene 3 columnas"),
        (export("Fecha;kWh", 8, 4) + "37/07/2013 00:45;5\n", "Línea 4"),
        ("Fecha;kWh\n17/07/2013 0O:15;5\n" + export("", None, 8, 4), "Línea 2"),
        (export("Medidor: 1\nFecha;kWh", 8, 4) + export("Medidor: 2", None, None, 3), "otra exportación"),
        (export("Fecha;kWh", 8, 4) + export("Fecha;kW", None, None, 3), "Línea 4"),
        (export("Fecha;kWh", 8, 4) + ";5\n", "Línea 4: «5» tiene cifras"),
        (export("Fecha;kWh", 8, 4) + "Ajuste;5\n", "Línea 4: «Ajuste;5» tiene cifras"),
        (export("Fecha;kWh", 8, 4) + "ORA-01555: snapshot too old\n", "incompleta"),
        (export("Fecha;kWh", 8, 4) + "3 rows selected.\n", "incompleta"),
        (export("Fecha;kWh;Estado", "8;OK", "4;Anulada"), "Línea 3: la lectura está anulada"),
        ("Fecha,kWh\n17/07/2013 00:15,10,5\n17/07/2013 00:30,8,25\n", "3 columnas, y el encabezado 2"),
        ("Fecha,kWh,kVARh\n17/07/2013, 00:15,10,3\n17/07/2013, 00:30,8,2\n", "4 columnas, y el encabezado 3"),
        (export("All timestamps are in UTC\nFecha;kWh", 8, 4), "hora de Lima"),
        (export("Fecha;kWh", 8, 4, stamp="%Y-%m-%d %H:%M-03:00"), "otra zona"),
        (export("Unidad: pulsos\nFecha;Activa", 8, 4), "«Activa» no es kWh"),
        (export("Fecha;kWh;Zona", "8;UTC", "4;UTC"), "hora de Lima"),
        (export("Unidad: MWh\nFecha;kWh", 8, 4), "unidades distintas"),
        (export("Fecha;1.8.0 (kWh)", 8, 4), "registro acumulado"),
        (
            "Fecha;Intervalo;kWh\n" + "".join(f"17/07/2013;{n};{n % 3}\n" for n in range(1, 25)),
            "cada 60 minutos",
        ),
        ("Mes;kWh\n201307;5\n", "No se encontraron filas"),
        (export("Fecha;kW Fase A;kW Fase B", "4;5", "3;4"), "«kW Fase A» es de una sola fase"),
        (export("Fecha;kW;kVAR L1", "4;5", "3;4"), "«kVAR L1» es de una sola fase"),
        (
            export("Fecha;Suministro;kWh", "CL0001;4", "CL0002;3"),
            "varios suministros, como «CL0001» y «CL0002»",
        ),
    ],
)
def test_what_cannot_be_read_rightly_is_refused_by_name(text, cause):
    with pytest.raises(ExportError, match=cause):
        read(text, unit="kwh")


@pytest.mark.parametrize(
    "text",
    [
        export("Fecha;COD_SUMINISTRO_USUARIO;kWh", "CL0151;4", "CL0151;3"),
        export("Código de suministro: CL0151\nFecha;kWh", "4", "3"),
    ],
)
def test_an_export_of_another_supply_is_refused(text):
    with pytest.raises(ExportError, match="dice ser del suministro CL0151, y se asignó a CL0150"):
        converted(text)


@pytest.mark.parametrize(
    ("text", "caution"),
    [
        (export("Fecha;kWh", 4, 3, 5, start=datetime(2013, 7, 16, 23, 45)), "empieza a las 00:00"),
        (export("Fecha;kWh", 4, 3) + "Total;9\n", "no es la suma"),
        (export("Fecha;kWh", 4, 3) + "Total;7\nMáximo;4\nPromedio;3.5\n;7\n(2 filas)\n", None),
        (export("Fecha;kWh;Estado", "4;OK", "3;Estimado"), "marca como «ESTIMADO» (1)."),
        (
            export("RTC: 5/5\nFecha;kWh;Multiplicador;Status;Factor de potencia", "4;1;0;0.9", "3;1;;0.9"),
            None,
        ),
    ],
)
def test_what_a_file_says_against_its_values_is_a_warning(text, caution):
    warnings = [remark for remark in read(text)[0].heading.remarks if is_caution(remark)]
    assert [caution in warning for warning in warnings] == [True] * bool(caution)


def test_it_says_how_it_read_the_file():
    text = export("Serie: 0012\nMultiplicador: 600\nFecha;kW;Volt", "8,5;220", "4,0;221", "5,5;219", step=5)
    found = read(text)[0].heading
    assert found.meter == "0012"
    assert found.remarks == [
        "3 lecturas cada 5 min, del 17/07/2013 00:05 al 17/07/2013 00:15.",
        "Fecha y hora: «Fecha», como el fin de cada intervalo.",
        "Energía activa: «kW», en kW de potencia media, por 5/60 de hora.",
        "Energía reactiva: ninguna columna; queda vacía.",
        "La coma se leyó como separador decimal.",
        "Columnas que no se usaron: «Volt».",
    ]


@pytest.mark.parametrize(
    "header",
    [
        "RTC: 200/5\nFecha;kWh;V",
        "Factor: 40\nFecha;kWh;V",
        "Valores secundarios\nFecha;kWh;V",
        "Fecha;kWh;Factor",
        "Fecha;kWh x 40;V",
    ],
)
def test_a_ratio_in_the_file_is_neither_applied_nor_ignored_unasked(header):
    text = export(header, "4;40", "3;40")
    with pytest.raises(QuestionError) as asked:
        converted(text)
    assert asked.value.choice == "multiplier"
    assert converted(text, multiplier=1)[0] == "201307170015|4.0000|"
    assert converted(text, multiplier=40)[0] == "201307170015|160.0000|"


def test_figures_of_any_size_and_precision_stay_exact():
    text = export("Fecha;MW", "1234.56789012345", "0.000000123456789012345", "0.0000002", step=5)
    assert converted(text) == ["201307170015|102880.6575|"]
    with pytest.raises(ExportError, match="no cabe"):
        converted(export("Fecha;MWh", 10**17, 4))
