"""Open a CSV, TSV or xlsx file as grids of cells, whatever program saved it."""

import codecs
import csv
import io
import itertools
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError

_MB = 1_000_000
MOST_ROWS = 20_000
_MOST_COLUMNS = 200


class Sheet(NamedTuple):
    name: str  # a worksheet's title; empty for a text file
    delimiter: str  # empty for a worksheet
    rows: list[list[str | float]]


def sheets(path: Path) -> Iterator[Sheet]:
    """Each worksheet of a workbook, or a text file split at each delimiter that it might use."""
    try:
        if not path.is_file():
            raise InputError(f"there is no such file in {path.resolve().parent}. Check the name and the folder.")
        with path.open("rb") as file:
            data = file.read(5 * _MB + 1)
    except OSError as error:
        raise InputError(f"it cannot be opened ({error.strerror}). Close it in other programs and try again.") from None
    if len(data) > 5 * _MB:
        raise InputError("it is over 5 MB. Save the flow and head columns in a file of their own.")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old .xls or a password-protected workbook. Save it as plain .xlsx or CSV.")
    return iter(_workbook(data)) if data.startswith(b"PK\x03\x04") else _text(_decode(data))


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        encodings = ["utf-32"]
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif data.count(0) > len(data) / 4:
        encodings = ["utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            return data.decode(encoding).rstrip("\x1a\0")
        except UnicodeDecodeError:
            continue
    raise InputError("it is not text in UTF-8, UTF-16 or Windows-1252. Save it as CSV (UTF-8) or xlsx.")


def _text(text: str) -> Iterator[Sheet]:
    for delimiter in "\t;,| ":
        # Columns lined up with spaces are split at runs of two or more, since a heading may hold one.
        lines = re.sub(r" {2,}", "\t", re.sub(r"(?m)^ +| +$", "", text)) if delimiter == " " else text
        reader = csv.reader(
            io.StringIO(lines, newline=None), delimiter=delimiter.replace(" ", "\t"), skipinitialspace=True
        )
        try:
            rows: list[list[str | float]] = [
                list(row[:_MOST_COLUMNS]) for row in itertools.islice(reader, MOST_ROWS + 1)
            ]
        except csv.Error:
            raise InputError(f"row {reader.line_num} cannot be read as CSV. Look for a stray quotation mark.") from None
        yield Sheet("", delimiter, rows)


def _workbook(data: bytes) -> list[Sheet]:
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(item.file_size for item in archive.infolist()) > 50 * _MB:
                raise InputError("it unpacks to over 50 MB. Save the flow and head columns in a file of their own.")
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            found = []
            for sheet in book.worksheets:
                sheet.reset_dimensions()  # some programs store a wrong size
                rows = itertools.islice(sheet.iter_rows(values_only=True), MOST_ROWS + 1)
                found.append(Sheet(sheet.title, "", [[_cell(value) for value in row[:_MOST_COLUMNS]] for row in rows]))
        return found
    except InputError:
        raise
    except Exception:  # a damaged workbook can fail anywhere in zipfile, the XML parser or openpyxl
        raise InputError("it is damaged, or is not an xlsx workbook. Save it again as xlsx or CSV.") from None


def _cell(value: object) -> str | float:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)
