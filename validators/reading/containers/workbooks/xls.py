"""Scans an .xls workbook (Excel 97 to 2003) for its details, with xlrd."""

import io
from collections.abc import Collection, Iterator
from functools import cached_property
from typing import IO, Any

from validators.reading.containers.workbooks import number_formats
from validators.reading.containers.workbooks.details import (
    Area,
    Detail,
    HiddenRow,
    Look,
    NumberFormat,
    Replacement,
    damaged,
    error_text,
    struck,
)

_TEXT, _NUMBER, _DATE, _ERROR = 1, 2, 3, 5  # xlrd's types of cell


class XlsScanner:
    def __init__(self, stream: IO[bytes]) -> None:
        self._stream = stream

    @cached_property
    def format_codes(self) -> Collection[str]:
        return {self._format(style) for style in range(len(self._book.xf_list))}

    def scan(self, sheet: str | None = None, columns: Collection[int] = ()) -> Iterator[Detail]:
        fonts = {n for n, font in enumerate(self._book.font_list) if font.struck_out}
        crossed = {n for n, style in enumerate(self._book.xf_list) if style.font_index in fonts}
        for page in filter(lambda page: sheet in (None, page.name), self._book.sheets()):
            yield from (HiddenRow(page.name, n + 1) for n, row in page.rowinfo_map.items() if row.hidden)
            for column in (n for n, about in page.colinfo_map.items() if about.hidden):
                yield Area(page.name, Look.HIDDEN, range(0), range(column, column + 1))
            for top, bottom, left, right in page.merged_cells:
                yield Area(page.name, Look.MERGED, range(top + 1, bottom + 1), range(left, right))
            for index in range(page.nrows):
                for column, kind in enumerate(page.row_types(index)):
                    if kind in (_TEXT, _NUMBER, _DATE) and page.cell_xf_index(index, column) in crossed:
                        yield struck(page.name, index + 1, column)
                    if kind == _ERROR:
                        error = error_text(page.cell_value(index, column))
                        yield Replacement(page.name, index + 1, column, error)
                    elif column in columns and kind in (_NUMBER, _DATE):
                        yield NumberFormat(index + 1, column, self._format(page.cell_xf_index(index, column)))

    def _format(self, style: int) -> str:
        key = self._book.xf_list[style].format_key
        custom = self._book.format_map.get(key)
        return number_formats.BUILT_IN.get(key) or (custom and custom.format_str) or ""

    @cached_property
    def _book(self) -> Any:
        import xlrd

        self._stream.seek(0)
        contents = self._stream.read()
        try:
            return xlrd.open_workbook(
                file_contents=contents,
                formatting_info=True,
                ragged_rows=True,
                logfile=io.StringIO(),
                ignore_workbook_corruption=True,  # some exporters' sectors overlap, as Excel allows
            )
        except Exception as error:  # damage may raise anything, down to a failed assertion
            raise damaged() from error
