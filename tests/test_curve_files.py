import zipfile

import openpyxl
import problems
import pytest
from pytest import approx

import pipeworks as pw
from pipeworks.lessons import SOURCE

CLEAN = "Q (m³/h),Head (m)\n0,30.5\n12.5,28\n1200,20.25\n"
POINTS = [0, 30.5, 12.5, 28, 1200, 20.25]
FORMS = {
    "clean": CLEAN,
    "tabs": CLEAN.replace(",", "\t"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "decimal commas": "Q (m3/h);Head (m)\r\n0;30,5\r\n12,5;28\r\n1.200;20,25\r\n",
    "excel's hint": "sep=;\nFlow [m3/h];H [m]\n0;30.5\n12.5;28\n1200;20.25",
    "quoted commas": 'Q (m3/h),H (m)\n0,"30,5"\n"12,5",28\n1200,"20,25"',
    "quoted thousands": 'Q (m3/h),H (m)\n0,30.5\n12.5,28\n"1,200",20.25',
    "units below": "Flow,Head\nm3/h,m\n0,30.5\n12.5,28\n1200,20.25",
    "units in cells": "Flow,Head\n0 m3/h,30.5 m\n12.5 m3/h,28 m\n1200 m3/h,20.25 m",
    "snake case": "flow_m3_h,head_m\n0,30.5\n12.5,28\n1200,20.25",
    "another language": "Portata (m3/h),Prevalenza (m)\n0,30.5\n12.5,28\n1200,20.25",
    "aligned": "Q (m3/h)   Head (m)\n   0       30.5\n  12.5     28\n1200       20.25",
    "data sheet": (
        "Pump X, head against flow\nRated flow (m3/h),12.5\nSpeed,1450 rpm\n\n"
        "NPSHr (m),Total head (m),Efficiency (%),Capacity (m3/h),Power (hp)\n"
        "3,20.25,70,1200,5\n,,,,\n,30.5,,0,2\n2,28,60,12.5,4\n\nTested on clean water\n"
    ),
}


def points(path):
    return [value for q, h in pw.PumpCurve.read(path).points for value in (q.m_as("m^3/h"), h.m_as("m"))]


def written(tmp_path, text, encoding="utf-8"):
    path = tmp_path / "pump.csv"
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize("form", FORMS)
def test_forms(tmp_path, form):
    assert points(written(tmp_path, FORMS[form])) == approx(POINTS)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    assert points(written(tmp_path, CLEAN, encoding)) == approx(POINTS)


def test_a_workbook_with_a_cover_sheet(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Pump X"])
    sheet = book.create_sheet("curve")
    for row in (
        ["Pump X"],
        [],
        [None, "Head", "Q"],
        [None, "(m)", "(m³/h)"],
        [None, 28, 12.5],
        [None, "30.5", 0],
        [None, 20.25, 1200],
    ):
        sheet.append(row)
    book.save(tmp_path / "pump.xlsx")
    assert points(tmp_path / "pump.xlsx") == approx(POINTS)
    book.copy_worksheet(sheet)
    book.save(tmp_path / "pump.xlsx")
    with pytest.raises(pw.InputError, match="sheets 'curve' and 'curve Copy' each hold a curve"):
        points(tmp_path / "pump.xlsx")


@pytest.mark.parametrize(
    "text, message",
    [
        ("", "no row names"),
        ("0,30\n10,20", "no row names"),
        ("Q,H\n0,30\n10,20", "row 1: the column 'Q' has no unit"),
        ("Q (gpm),H (psi)\n0,30\n10,20", "row 1: the column 'H \\(psi\\)' has no unit of head"),
        ("Q (gpm),H (ft)\n0,30\n10,2O\n20,5", "row 3: the head '2O' is not a number"),
        ("Q (gpm),H (ft)\n0,30\n1O0,abc\n200,5", "row 3"),
        ("Q (gpm),H (ft)\n#DIV/0!,#N/A\n5,30\n10,20", "row 2: the flow '#DIV/0!' is not a number"),
        ("Q (gpm),H (ft)\n0,30\n10,\n20,5", "row 3 has no head"),
        ("Q (gpm),H (ft)\n0,30\n10,20\n10,21", "rows 3 and 4 give different heads"),
        ("Q (gpm),H (ft)\n0,30\n-10,20", "row 3: the flow -10 is negative"),
        ("Q (gpm),H (ft)\n0,30\n1,000,20", "row 3 has more cells"),
        ("Q (gpm);H (ft)\n0;30\n1,500;20", "row 3: the flow '1,500' could be 1500 or 1.5"),
        ("Q (gpm),H 8in (ft),H 9in (ft)\n0,30,40\n10,20,30", "row 1 has several head columns"),
        ("Q (gpm),H (ft)\n0,30\n10,20\nQ (gpm),H (ft)\n5,50\n15,40", "row 4 has words among the points"),
        ("Q (gpm),H (ft)\n0,30", "at least two points"),
        ("Q (gpm),H (ft)\n0,30\n5,40", "does not fall"),
    ],
)
def test_what_is_ambiguous_is_refused(tmp_path, text, message):
    with pytest.raises(pw.InputError, match=f"pump.csv: .*{message}"):
        points(written(tmp_path, text))


def test_files_that_cannot_be_curves(tmp_path):
    with pytest.raises(pw.InputError, match="no such file"):
        points(tmp_path / "absent.csv")
    with pytest.raises(pw.InputError, match="over 5 MB"):
        points(written(tmp_path, CLEAN + " " * 5_000_000))
    for size, message in ((51_000_000, "over 50 MB"), (10, "damaged")):
        with zipfile.ZipFile(tmp_path / "book.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr("xl/sheet.xml", b" " * size)
        with pytest.raises(pw.InputError, match=message):
            points(tmp_path / "book.xlsx")


def test_the_lessons_file():
    assert pw.PumpCurve.read(SOURCE / "data/pump.csv").points == pw.PumpCurve(problems.PUMP_POINTS).points


@pytest.mark.parametrize("fit, head", [("linear", 97.5), ("parabola", 98.75), ("pchip", 98.90625)])
def test_fits(fit, head):
    # For pchip, the slopes at the neighbouring points are the harmonic means -7.5 and -18.75 ft per 1000 gpm.
    assert pw.PumpCurve(problems.PUMP_POINTS, fit).head("1500 gpm").m_as("ft") == approx(head)
