"""An `.xlsx` workbook, as the CSV that one of its sheets would be saved as."""

from __future__ import annotations

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from cyclecut.errors import InputError
from cyclecut.runtime.formats.xml_events import XmlReader
from cyclecut.runtime.graphs import sizes


def _require_safe(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            cause = "this is a zip archive, and no .xlsx spreadsheet; unpack it, or save it as CSV"
            raise InputError(cause, name)
        size = sum(member.file_size for member in archive.infolist())
        sizes.require_at_most(size, sizes.MAX_FILE_BYTES, "bytes, once unpacked,", name)
        for member in archive.namelist():
            if member.endswith((".xml", ".rels")):
                XmlReader(f"{name}/{member}").parse(content := archive.read(member), "XML")
                if re.search(rb"</f>(<v ?/>|<v></v>)?</c>", content) and b't="str"' not in content:
                    cause = "a formula has no saved value; open the spreadsheet and save it again"
                    raise InputError(cause, name)


def _rows(sheet: Any) -> Iterator[list[object]]:
    sheet.reset_dimensions()  # Some programs state them wrongly, and rows would be lost.
    for row in sheet.iter_rows(values_only=True):
        yield [int(cell) if type(cell) is float and cell.is_integer() else cell for cell in row]


def _convert(data: bytes, name: str, wanted: str | None) -> str:
    _require_safe(data, name)
    try:
        import openpyxl
    except ImportError:
        cause = "a spreadsheet needs the extra cyclecut[xlsx]; or save it as CSV"
        raise InputError(cause, name) from None
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    filled = {
        sheet.title: sheet
        for sheet in book.worksheets
        if any(cell is not None for row in _rows(sheet) for cell in row)
    }
    if wanted not in filled and (wanted is not None or len(filled) > 1):
        raise InputError(f"choose one of the sheets {', '.join(filled)[:200]} with --sheet", name)
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    for sheet in [filled[wanted]] if wanted else filled.values():
        for row in _rows(sheet):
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
