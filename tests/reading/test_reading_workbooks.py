"""XLSX, XLS and ODS, and the limits. The fixtures hold invented data."""

import io
import zipfile
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter

from stwt_core.model.errors import InputError
from stwt_core.model.instance import Instance
from stwt_core.model.workcalendar import Calendar
from stwt_core.projects.sources import read
from stwt_core.reading.options import ReadOptions
from stwt_core.reading.plans import read_bytes
from stwt_core.reporting.exports.csv_files import plan_rows

FIXTURES = Path(__file__).parent / "fixtures"
each_format = pytest.mark.parametrize("suffix", ["xlsx", "xls", "ods"])


def workbook(**sheets):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_formulas": False}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return file.getvalue()


def edited(data, part, old, new):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(file, "w") as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new) if name == part else source.read(name))
    return file.getvalue()


@each_format
def test_the_plan_sheet_is_found_and_its_dates_and_durations_read(suffix):
    data = (FIXTURES / f"plan.{suffix}").read_bytes()
    plan = read_bytes(data, "misnamed.csv", ReadOptions(calendar=Calendar(date(2027, 4, 5)))).instance
    assert (plan.jobs, plan.machines, plan.time_unit) == (("Łoś", "007"), ("Saw", "Drill"), "hours")
    assert plan.times.tolist() == [[1.5, 2.5], [4, 26]]
    assert (plan.due[:, 1].tolist(), plan.weights[:, 1].tolist()) == ([16, 56], [70, 20])


@each_format
def test_an_error_cell_is_no_skipped_stage(suffix):
    with pytest.raises(InputError, match=r"Row 2, column C \(Drill\): '#DIV/0!'"):
        read(FIXTURES / f"error_cell.{suffix}")


def test_a_formula_without_a_result_is_no_skipped_stage():
    data = workbook(Plan=[["job", "Saw", "Drill"], ["a", 1, 77], ["b", 2, 3]])
    with pytest.raises(InputError, match=r"Row 2, column C .* never calculated"):
        read_bytes(edited(data, "xl/worksheets/sheet1.xml", b"<v>77</v>", b"<f>B2*2</f><v/>"), "p")


@each_format
def test_a_stray_cell_far_away_is_refused(suffix):
    with pytest.raises(InputError, match="Sheet 'Week' reaches row"):
        read(FIXTURES / f"stray_cell.{suffix}")


def test_empty_formatted_cells_far_away_do_no_harm():
    data = workbook(Plan=[["job", "Saw"], ["a", 1]])
    far = b'<row r="1048576"><c r="A1048576" s="0"></c><c r="XFD1048576" s="0"/></row></sheetData>'
    assert read_bytes(edited(data, "xl/worksheets/sheet1.xml", b"</sheetData>", far), "p").instance.n_jobs == 1


@each_format
def test_a_cut_off_workbook_is_refused(suffix):
    with pytest.raises(InputError, match="damaged"):
        read_bytes((FIXTURES / f"plan.{suffix}").read_bytes()[:1500], "p")


def test_a_filled_cell_repeated_a_billion_times_is_refused():
    old = b'office:value-type="float"'
    new = old + b' table:number-columns-repeated="1000000000"'
    with pytest.raises(InputError, match="the limit is"):
        read_bytes(edited((FIXTURES / "plan.ods").read_bytes(), "content.xml", old, new), "p")


def test_a_workbook_that_unpacks_to_far_more_is_refused():
    file = io.BytesIO(workbook(Plan=[["job", "Saw"], ["a", 1]]))
    with zipfile.ZipFile(file, "a") as archive:
        archive.writestr("xl/filler.xml", b"")
        archive.getinfo("xl/filler.xml").file_size = 2**30
    with pytest.raises(InputError, match="unpacks to 1,024 MB"):
        read_bytes(file.getvalue(), "p")


def test_sheets_with_plans_are_the_choices():
    data = workbook(
        Rates=[["Crew", "Per hour"], ["Saw", 40]],
        May=[["job", "Saw", "due"], ["a", 1, 5]],
        June=[["job", "Saw", "due"], ["b", 2, 5]],
    )
    assert read_bytes(data, "p").choices == ("May", "June")
    jobs = [read_bytes(data, "p", ReadOptions(instance=wanted)).instance.jobs for wanted in (None, 2, "june")]
    assert jobs == [("a",), ("b",), ("b",)]


def test_a_workbook_of_results_gives_its_data_sheet():
    plan = Instance([[1, None], [2.5, 3]], [4, 9], jobs=["=a", "b"])
    header, rows = plan_rows(plan)
    data = workbook(
        Summary=[["Cost", 3]],
        Schedule=[header, ["x", "M1", 1, 2, 3]],
        **dict.fromkeys(("Order", "Risk", "Stability", "Settings"), (("x",),)),
        Data=[header, *rows],
    )
    reading = read_bytes(data, "p")
    assert (reading.instance.digest, reading.instance.jobs, reading.choices) == (plan.digest, plan.jobs, ())


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: b"1" * (20 * 2**20 + 1), "20 MB"),
        (lambda: b"5,7\n" * 300_000, "2,000 jobs"),
        (lambda: b"5,7,9\n" * 2001, "2,001 jobs"),
        (lambda: b"5," * 101, "101 machines"),
        (lambda: b"5," * 100_000 + b"5", "2,500 columns"),
        (lambda: b"job,machine,time\n" + b"".join(b"J%d,M,1\n" % k for k in range(2001)), "2,001 jobs"),
    ],
)
def test_a_plan_past_the_limits_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        read_bytes(make(), "p")


def test_the_largest_plan_is_read():
    assert read_bytes((b"5," * 100 + b"\n") * 2000, "p").instance.times.shape == (2000, 100)
