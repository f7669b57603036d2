"""Fuzzes the reader with atheris: `pip install atheris`, then `python -m benchmarks.fuzz_reader CORPUS`.

Further arguments go to libFuzzer, such as `-max_total_time=600`. Whatever the bytes, the reader must answer
with a report, account for every line, and read the same with its byte-level shortcut as without it.
"""

import io
import sys
import tempfile
import zipfile
from pathlib import Path
from unittest.mock import patch

import atheris

with atheris.instrument_imports(include=["validators"]):
    from validators import Upload, convert, validate
    from validators.catalog_import.files import read_catalog_files
    from validators.model.layouts import LAYOUTS
    from validators.reading.structure import cells
    from validators.report.policy import Policy

import xlsxwriter

from catalogs.snapshot import Catalogs

_SAVES = Path(__file__).parent.parent / "tests" / "validators" / "reading" / "containers"
_SHEET = "xl/worksheets/sheet1.xml"
_LOAD = "".join(f"EGAS|CL0150|BARR164|2013071{n}0015|{n}.25|10{n}.1234\n" for n in range(8))


def _workbook() -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        sheet, padded = book.add_worksheet(), book.add_format({"num_format": '"CL"0000'})
        sheet.write_row(0, 0, ["EGAS", "", "BARR164", 201307010015, 1 / 3, "=1+1"])
        sheet.write(0, 1, 150, padded)
    return output.getvalue()


# An input that starts like one of these parts stands for the workbook with that part, to get past the zip.
_PACKAGES = {
    b"<worksheet": (_workbook(), _SHEET),
    b"<office:document-content": ((_SAVES / "libro.ods").read_bytes(), "content.xml"),
}


def _packaged(data: bytes) -> bytes:
    for start, (book, part) in _PACKAGES.items():
        if data.startswith(start):
            with (
                zipfile.ZipFile(io.BytesIO(book)) as old,
                zipfile.ZipFile(output := io.BytesIO(), "w") as new,
            ):
                for name in old.namelist():
                    new.writestr(name, data if name == part else old.read(name))
            return output.getvalue()
    return data


def _seeds() -> list[bytes]:
    texts = [
        _LOAD,
        _LOAD.replace(".", ",").replace("|", ";") + "TOTAL;;;;30;820,9872\n",
        "Empresa,Suministro,Barra,Fecha,Hora,kWh,kVARh\n"
        + "EGAS,CL0150,BARR164,13/07/13,00:15,1e-04,(2)\n" * 2,
        "Unidad: kW·h\nEmpresa|Suministro|Barra|Fecha|Canal 1|Canal 2|Estado\n"
        + _LOAD.replace("\n", "|Anulada\n")
        + "||||30|820.9872|\n(8 filas afectadas)\nORA-01555\n",
        "Vigente desde;Vigente hasta;Clase de usuario;Peaje\n2024-05-01;;free;S/ 35,53\nFuente: ñ\n",
    ]
    for layout in LAYOUTS.values():
        names, row = (
            "|".join(getattr(f, part) for f in layout.fields) + "\n" for part in ("header", "example")
        )
        texts += [row * 2, names + row]
    parts = [
        (start, zipfile.ZipFile(io.BytesIO(book)).read(part)) for start, (book, part) in _PACKAGES.items()
    ]
    xml = [content[content.index(start) :] for start, content in parts]
    return [*(text.encode("cp1252") for text in texts), *xml, (_SAVES / "libro.xls").read_bytes()]


def _converted(upload: Upload) -> tuple[object, bytes]:
    report = convert(upload, output := io.BytesIO(), table=None, policy=Policy())
    return report, output.getvalue() if report.accepted else b""


def _check(data: bytes) -> None:
    with tempfile.TemporaryDirectory() as folder:
        upload = Upload("tabla", Path(folder, "tabla"))
        upload.path.write_bytes(_packaged(data))
        if data.startswith(b"Vigente"):
            read_catalog_files([("main_tolls.csv", upload.path)])
            return
        files = validate([upload], Catalogs()).report.files
        assert all(file.rows >= 0 and file.ignored_lines >= 0 for file in files)
        if any(file.table == 4 for file in files):
            with patch.object(cells, "split_regular", return_value=None):
                slowly = _converted(upload)
            assert _converted(upload) == slowly


def main() -> None:
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(_seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    atheris.Setup(sys.argv, _check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
