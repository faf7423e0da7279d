"""Small files of invented data to fill in with one's own."""

from datetime import date

from stwt_core.reporting.exports.csv_files import csv_bytes

_TEMPLATES: dict[str, tuple[str, list[str], list[list[object]]]] = {
    "due-date-per-job.csv": (
        "A row a job, with one due date and penalty. The data is invented.",
        ["job", "Cut (h)", "Weld (h)", "Paint (h)", "due (h)", "penalty"],
        [["Gate", 2, 4, 1.5, 12, 300], ["Railing", 3, 2, 2, 9, 500], ["Shelf", 1, None, 2.5, 8, 100]],
    ),
    "due-date-per-stage.csv": (
        "A row a job, with a due date and penalty for each stage. The data is invented.",
        ["job", "Print", "Print due", "Print penalty", "Bind", "Bind due", "Bind penalty"],
        [["Atlas", 5, 8, 20, 3, 12, 90], ["Diary", 2, 4, 10, 4, 9, 60], ["Manual", 4, None, None, 2, 15, 40]],
    ),
    "row-per-operation.csv": (
        "A row an operation, with release times. The data is invented.",
        ["job", "machine", "time", "due", "weight", "release"],
        [
            ["Shaft", "Turn", 4, 6, 1, 0],
            ["Shaft", "Grind", 2, 9, 5, 0],
            ["Bush", "Turn", 3, None, None, 2],
            ["Bush", "Grind", 3, 11, 4, 2],
        ],
    ),
    "calendar-dates.csv": (
        "A row a job, with real dates; it needs a start date, such as 5 April 2027. The data is invented.",
        ["job", "Dig (days)", "Lay pipes (days)", "Resurface (days)", "release date", "due date", "penalty"],
        [
            ["Street A", 3, 4, 2, date(2027, 4, 5), date(2027, 4, 20), 4000],
            ["Street B", 2, 3, 2, date(2027, 4, 5), date(2027, 4, 16), 2500],
            ["Street C", 4, 2, 3, date(2027, 4, 12), date(2027, 4, 28), 6000],
        ],
    ),
}


def templates() -> dict[str, tuple[str, bytes]]:
    """File name → (description, content)."""
    return {name: (about, csv_bytes(header, rows)) for name, (about, header, rows) in _TEMPLATES.items()}
