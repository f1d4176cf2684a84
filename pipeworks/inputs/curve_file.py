"""Find a pump curve's flow and head columns in a sheet, and read their numbers without guessing."""

import os
import re
from pathlib import Path
from typing import NamedTuple

from ..errors import InputError
from ..text import listing
from .parse import split_number, tidy
from .registry import Quantity, kind_of, registry, size, unit
from .sheets import MOST_ROWS, Sheet, sheets
from .spelling import read_unit

_HEADER_WITHIN = 200  # rows that are not empty
_MOST_HEADINGS = 600  # cells tried as headings, which bounds the time spent on a file of words
_KINDS = {"flow": "flow", "head": "length"}
_NAMES = {
    "flow": re.compile(r"\b(q|qv|flow|flowrate|capacity|discharge(?! (head|pressure|size|dia))|débit|caudal)\b"),
    "head": re.compile(r"\b(h|head|tdh|tmh|hp|förderhöhe|hmt|altura)\b"),
}
_NOT_HEAD = re.compile(r"npsh|suction|impeller|diam|\bdia\b|static|system|loss|friction|velocity|elevation|size")
_SPREADSHEET_ERROR = re.compile(r"#[A-Z/0]+[!?]?|#{3,}")
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")


class _Column(NamedTuple):
    position: int
    title: str
    unit: str  # empty if the header gives none
    named: bool  # by a word such as "flow", and not only by its unit


def read_points(path: str | os.PathLike[str]) -> list[tuple[Quantity, Quantity]]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"PumpCurve.read: {path!r} is not a file's name. Write it like 'data/pump.csv'.")
    try:
        found = []
        for sheet in sheets(Path(path).expanduser()):
            if header := _header(sheet):
                found.append((sheet, header))
                if sheet.delimiter:
                    break
        if not found:
            raise InputError(
                "no row names both a flow and a head column. Put a header such as 'Q (gpm), "
                "Head (ft)' above the numbers."
            )
        if len(found) > 1:
            names = listing(repr(sheet.name) for sheet, _ in found)
            raise InputError(f"sheets {names} each hold a curve. Save the one you want in a file of its own.")
        sheet, header = found[0]
        return _points(sheet, *header)
    except InputError as error:
        raise InputError(f"{Path(path).name}: {error}") from None


def _unit_in(title: str, kind: str) -> str:
    """The unit in 'Q (gpm)', 'Head [m]', 'Flow, L/s', 'head_ft', 'Q / m3/h' or 'GPM'."""
    tails = [title[match.end() :] for match in re.finditer(r"^|[ ,_:/]+", title)][-5:]
    for text in re.findall(r"[(\[{]([^()\[\]{}]*)", title) + tails:
        text = re.sub(r"^in (?=\w)", "", text.strip().replace("_", "/"))
        if kind == "length":  # a head in "m of water" is in metres
            text = re.sub(r" ?(of )?(h2o|water|liquid|w\.?c\.?)$", "", text, flags=re.I)
        try:
            if text and kind_of(name := read_unit(text, kind)) == kind:
                if kind == "flow" and re.search(r"\b(imp|imperial|uk)\b", title, re.I):
                    return ""
                return name
        except InputError:
            continue
    return ""


def _title(cell: str | float) -> str:
    return tidy(cell[:200]) if isinstance(cell, str) else ""


def _has_number(cell: str | float) -> bool:
    return not isinstance(cell, str) or bool(re.match(r"[-+]? ?[.,]?\d", _title(cell)))


def _filled(row: list[str | float]) -> bool:
    return any(not isinstance(cell, str) or cell.strip() for cell in row)


def _columns(row: list[str | float], under: list[str | float], role: str) -> list[_Column]:
    columns = []
    for position, cell in enumerate(row):
        title = _title(cell)
        below = _title(under[position]) if position < len(under) and not _has_number(under[position]) else ""
        plain = re.sub(r"[(\[].*|/.*", "", title.lower()).replace("_", " ")
        if (
            not title
            or _has_number(cell)
            or (role == "head" and _NOT_HEAD.search(plain.replace("net positive", "npsh")))
        ):
            continue
        name = _unit_in(title, _KINDS[role]) or _unit_in(below, _KINDS[role])
        named = bool(_NAMES[role].search(plain))
        if name or named:
            columns.append(_Column(position, title, name, named))
    best = max(((column.named, bool(column.unit)) for column in columns), default=None)
    return [column for column in columns if (column.named, bool(column.unit)) == best]


def _header(sheet: Sheet) -> tuple[int, list[_Column], list[_Column]] | None:
    """The header's row, and its likeliest flow and head columns. A header stands just above numbers."""
    rows = [(index, row) for index, row in enumerate(sheet.rows) if _filled(row)][:_HEADER_WITHIN]
    fallback, budget = None, _MOST_HEADINGS
    for at, (index, row) in enumerate(rows):
        following = [cells for _, cells in rows[at + 1 : at + 3]]
        above_numbers = len(following) < 2 or any(_has_number(cell) for cells in following for cell in cells)
        if not above_numbers or sum(map(_has_number, row)) * 2 >= len(row):
            continue
        if (budget := budget - len(row)) < 0:
            break
        under = following[0] if following else []
        flows, heads = _columns(row, under, "flow"), _columns(row, under, "head")
        if flows and heads and flows[0].position != heads[0].position:
            first = next((cells for cells in following if any(map(_has_number, cells))), [])
            if any(_has_number(first[c.position]) for c in (flows[0], heads[0]) if c.position < len(first)):
                return index, flows, heads
            fallback = fallback or (index, flows, heads)
    return fallback


def _points(sheet: Sheet, header: int, flows: list[_Column], heads: list[_Column]) -> list[tuple[Quantity, Quantity]]:
    if len(sheet.rows) > MOST_ROWS and any(map(_filled, sheet.rows[-100:])):
        raise InputError(f"it has over {MOST_ROWS} rows. A few dozen points describe a pump well.")
    if len(heads) > 1:
        names = listing(repr(column.title) for column in heads)
        raise InputError(f"row {header + 1} has several head columns, {names}. Keep only the one you want.")
    if len(flows) > 1:
        names = listing(repr(column.title) for column in flows)
        raise InputError(f"row {header + 1} has several flow columns, {names}. Keep only the one you want.")
    columns = {"flow": flows[0], "head": heads[0]}
    rows = _data_rows(sheet, header, columns)
    mark = _decimal_mark(sheet, [cell for _, cells in rows for cell in cells])
    points: dict[float, tuple[int, Quantity, Quantity]] = {}
    for number, cells in rows:
        flow, head = (
            _value(cell, role, column, mark, number, header + 1)
            for cell, (role, column) in zip(cells, columns.items(), strict=True)
        )
        first, _, other = points.setdefault(flow.magnitude, (number, flow, head))
        if other != head:
            raise InputError(f"rows {first} and {number} give different heads for the flow {flow}. Keep one of them.")
    return [(flow, head) for _, flow, head in points.values()]


def _data_rows(sheet: Sheet, header: int, columns: dict[str, _Column]) -> list[tuple[int, list[str | float]]]:
    """Row numbers with their flow and head cells. Words are passed over above and below the numbers, not among them."""
    width = len(sheet.rows[header])
    rows: list[tuple[int, list[str | float]]] = []
    words_at = 0
    for number, row in enumerate(sheet.rows[header + 1 :], header + 2):
        cells = [row[c.position] if c.position < len(row) else "" for c in columns.values()]
        broken = any(_SPREADSHEET_ERROR.fullmatch(_title(cell)) for cell in cells)
        if not _filled(cells) or (_title(row[0]).startswith("# ") and not broken):
            continue
        if not (broken or any(map(_has_number, cells))):
            words_at = words_at or (number if rows else 0)
            continue
        if words_at:
            raise InputError(f"row {words_at} has words among the points. Delete it, and keep one curve in the file.")
        if sheet.delimiter == "," and any(map(_has_number, row[width:])):
            raise InputError(
                f"row {number} has more cells than the header, perhaps from a comma inside a number. "
                "Use decimal points and no thousands separators."
            )
        if sheet.delimiter == " " and len(row) != width:
            raise InputError(f"row {number} does not line up with the header. Separate the columns with commas.")
        rows.append((number, cells))
    return rows


def _decimal_mark(sheet: Sheet, cells: list[str | float]) -> str:
    """The decimal mark that the file's plainer numbers show, or '' if they leave it open."""
    marks = set()
    for cell in cells:
        text = re.match(r"[\d.,]*", _title(cell)).group()  # type: ignore[union-attr]  # it always matches
        last = re.search(r"([.,])\d*$", text)
        if last and not _AMBIGUOUS.fullmatch(text) and text.count(last[1]) == 1:
            marks.add(last[1])
    if not marks and sheet.delimiter == ",":
        return "."
    if not marks and sheet.delimiter != ";" and not any("," in _title(cell) for cell in cells):
        return "."
    return marks.pop() if len(marks) == 1 else ""


def _value(cell: str | float, role: str, column: _Column, mark: str, row: int, header: int) -> Quantity:
    name = column.unit
    if isinstance(cell, str):
        text, where = _title(cell), f"row {row}: the {role} {cell.strip()[:40]!r}"
        if not text:
            raise InputError(f"row {row} has no {role}. Fill it in, or delete the row.")
        if (match := _AMBIGUOUS.match(text)) and not re.match(r"[\d.,]", text[match.end() :]):
            whole = re.sub(r"[.,]", "", match[0])
            if not mark:
                raise InputError(
                    f"{where} could be {whole} or {int(whole) / 1000:g}. Write it with no thousands separator, "
                    "or with other than three decimals."
                )
            text = (match[0].replace(",", ".") if mark in match[0] else whole) + text[match.end() :]
        try:
            cell, rest, _ = split_number(text)
            own = read_unit(rest, _KINDS[role]) if rest else name
        except InputError:
            raise InputError(f"{where} is not a number. Correct it, or delete the row.") from None
        if rest and (kind_of(own) != _KINDS[role] or (name and abs(size(own) / size(name) - 1) > 1e-9)):
            raise InputError(f"{where} is not in the unit of its column. Use one unit throughout.")
        name = name or own
    if not name:
        example = "Q (gpm)" if role == "flow" else "Head (ft)"
        raise InputError(
            f"row {header}: the column {column.title!r} has no unit of {role} that can be read. "
            f"Head it like {example!r}, or put the unit in the row below."
        )
    if not 0 <= cell < 1e15:
        raise InputError(f"row {row}: the {role} {cell:g} is negative or not finite. Correct it, or delete the row.")
    value: Quantity = registry.Quantity(cell, unit(name))
    return value
