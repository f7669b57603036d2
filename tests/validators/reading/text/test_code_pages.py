import pytest

from tests.validators.filings import converted, places
from validators.model.canonical import line


def user(name):
    return line(("GENA", "20999000119", name, *"abcdef"))


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("gbk", ["Minería Ejemplo 示例矿业有限公司", "Minería Perú", "示例", "中"]),
        ("big5", ["示例礦業"]),
        ("shift_jis", ["株式会社"]),
        ("euc_kr", ["주식회사"]),
        ("cp1251", ["ООО Пример", "Мир"]),  # noqa: RUF001
        ("cp866", ["Пример"]),
        ("cp1253", ["Αθήνα"]),
        ("cp1250", ["Spółka Łódź"]),
        ("cp1254", ["Şirketi İstanbul"]),
    ],
)
def test_text_in_no_western_code_page_is_refused(codec, names):
    assert {name: list(places(converted(user(name).encode(codec))[1])) for name in names} == {
        name: ["ambiguous"] for name in names
    }


def test_one_foreign_row_is_found_among_many_spanish_ones():
    spanish = "".join(user(f"Compañía {n}") for n in range(600)).encode("cp1252")
    assert list(places(converted(spanish + user("示例矿业").encode("gbk"))[1])) == ["ambiguous"]


@pytest.mark.parametrize(
    ("codec", "names"),
    [
        ("cp1252", ["Johnny\u2019s", "D\u2019onofrio", "Toys\u2019 SAC", "O\u2019neil", "L\u2019Oreal"]),
        (
            "cp1252",
            ["São João da Conceição", "Müller Straße", "Skarsgård", "Citroën", "Tubo ½", "Marca®"],
        ),
        ("cp1252", ["¿Quién?", "«Ñaña»", "“Única”", "m² y m³", "Nº 5", "2ª", "Compañía… ¡Sí!", "A • B"]),
        ("cp1252", ["Fundo ¨Los Pinos¨", "¨Única¨", "Škoda Perú", "Mine\xadra", "COMPAÑÌA"]),
        ("cp1252", ["ESPAñA", "PERú"]),
        ("mac_roman", ["Solís", "París", "Díaz", "Río", "Martín", "Así", "Ñaña"]),
        ("cp850", ["Compañía Ñaña N° 5", "PIÑÓN", "Güemes", "JORGE CHÁVEZ"]),
    ],
)
def test_western_text_is_read_however_few_its_accents(codec, names):
    assert [converted(user(name).encode(codec))[0] for name in names] == list(map(user, names))
