"""An `.xlsx` workbook, as the CSV that one of its sheets would be saved as."""

from __future__ import annotations

import csv
import io
import re
import warnings
from collections.abc import Iterator
from itertools import repeat
from typing import Any

from cyclecut.errors import InputError
from cyclecut.runtime.graphs import sizes

#: Begins a spreadsheet's cell that has no value to read, and the reason follows. It looks like a
#: figure to whatever tells a table's shape, and no text holds a NUL.
UNUSABLE = "0\0"


def _inspect(data: bytes, name: str) -> tuple[bool, bool]:
    """Whether a workbook has formulas, and asks to be calculated. Unsafe archives are refused."""
    import zipfile

    from cyclecut.runtime.formats.xml_events import XmlReader

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members, has_formulas = archive.namelist(), False
        if members and all(member.endswith(".npy") for member in members):
            cause = "this is a NumPy archive (.npz); load its array in Python, or save it as CSV"
            raise InputError(cause, name)
        if "xl/workbook.xml" not in members:
            cause = "this is a zip archive, and no .xlsx spreadsheet; unpack it, or save it as CSV"
            raise InputError(cause, name)
        size = sum(member.file_size for member in archive.infolist())
        sizes.require_at_most(size, sizes.MAX_FILE_BYTES, "bytes, once unpacked,", name)
        for member in members:
            if member.endswith((".xml", ".rels")):
                XmlReader(f"{name}/{member}").parse(content := archive.read(member), "XML")
                has_formulas |= bool(re.search(rb"<(\w+:)?f[ >/]", content))
        stale = re.search(rb"fullCalcOnLoad=.(1|true)", archive.read("xl/workbook.xml"))
    return has_formulas, bool(stale)


def _value(cell: Any, is_formula: bool, stale: bool) -> object:
    """Libraries that cannot calculate save no value or 0, and ask for a calculation on loading."""
    value = cell.value
    if cell.data_type == "e":
        return f"{UNUSABLE}the cell {cell.coordinate} holds the error {value}"
    if is_formula and ((value is None and cell.data_type != "str") or (stale and value == 0)):
        cause = f"the formula in {cell.coordinate} was never calculated"
        return f"{UNUSABLE}{cause}; open the spreadsheet and save it again"
    return int(value) if type(value) is float and value.is_integer() else value


def _rows(values: Any, formulas: Any, stale: bool) -> Iterator[list[object]]:
    """From one sheet, as it is loaded with its values and, if it may have any, its formulas."""
    for sheet in (values, formulas or values):
        sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
    for row, twin in zip(values.rows, formulas.rows if formulas else repeat(()), strict=False):
        computed = {place for place, cell in enumerate(twin) if cell.data_type == "f"}
        yield [_value(cell, place in computed, stale) for place, cell in enumerate(row)]


def _convert(data: bytes, name: str, wanted: str | None) -> str:
    has_formulas, stale = _inspect(data, name)
    try:
        import openpyxl
    except ImportError:
        cause = "a spreadsheet needs the extra cyclecut[xlsx]; or save it as CSV"
        raise InputError(cause, name) from None
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    twin = has_formulas and openpyxl.load_workbook(io.BytesIO(data), read_only=True)

    def rows(title: str) -> Iterator[list[object]]:
        return _rows(book[title], twin and twin[title], stale)

    filled = [
        sheet.title
        for sheet in book.worksheets
        if any(cell is not None for row in rows(sheet.title) for cell in row)
    ]
    if wanted not in filled and (wanted is not None or len(filled) > 1):
        raise InputError(f"choose one of the sheets {', '.join(filled)[:200]} with --sheet", name)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for title in [wanted] if wanted else filled:
        for row in rows(title):
            writer.writerow(row)
            sizes.require_at_most(out.tell(), sizes.MAX_FILE_BYTES, "characters", name)
    return out.getvalue()


def cells_as_csv(data: bytes, name: str, sheet: str | None) -> str:
    try:
        with warnings.catch_warnings(action="ignore"):
            return _convert(data, name, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl raises a dozen kinds on damaged input.
        cause = f"this spreadsheet or zip archive is damaged ({str(error)[:200]})"
        raise InputError(cause, name) from None
