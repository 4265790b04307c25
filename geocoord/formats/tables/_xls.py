"""The cells of the older Excel format. Rows are kept only as long as they are, so a stray far cell costs nothing."""

import io
from typing import Any

from geocoord.formats.tables._cells import Cell, Sheet, merged_down
from geocoord.formats.tables._number_formats import as_formatted, says_more


def xls_sheets(data: bytes) -> list[Sheet]:
    """Raises ValueError for a damaged file."""
    import xlrd

    def value(cell: Any) -> Cell:
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return as_formatted(cell.value, telling[cell.xf_index]) if cell.xf_index in telling else cell.value
        if cell.ctype == xlrd.XL_CELL_DATE:
            moment = xlrd.xldate_as_datetime(cell.value, book.datemode)
            return moment.time() if cell.value < 1 else moment
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(cell.value, "#N/A")
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
        codes = {key: each.format_str or "" for key, each in book.format_map.items()}
        telling = {xf.xf_index: code for xf in book.xf_list if says_more(code := codes.get(xf.format_key, ""))}
        sheets = []
        for sheet in book.sheets():
            rows = [list(map(value, cells)) for cells in sheet.get_rows()]
            merged_down(rows, ((top, below - 1, left) for top, below, left, _ in sheet.merged_cells))
            sheets.append(Sheet(sheet.name, rows, hidden=bool(sheet.visibility)))
    except Exception as error:  # xlrd meets damage with errors of every kind.
        raise ValueError(error) from error
    return sheets
