"""Any table's cells, as text and as CSV."""

import math
from datetime import date, datetime

from stwt_core.reporting.frames import as_text, frame, merged, table_csv
from stwt_core.simulation.estimates import Estimate
from tests.reporting.test_tables import NAN, assert_table

MIXED = frame(
    [
        {"Job": "=A", "Cost": Estimate(120, 117, 123), "Count": 12345, "Share": 0.12345, "Day": date(2027, 3, 1)},
        {
            "Job": "007",
            "Cost": Estimate(5.5, 2, math.inf),
            "Count": 2,
            "Share": NAN,
            "Day": datetime(2027, 3, 2, 9, 30),
        },
    ]
)


def test_cells_as_people_read_them():
    assert merged(MIXED)["Count"].tolist() == [12345, 2]
    assert_table(
        as_text(MIXED),
        {
            "Job": ["=A", "007"],
            "Cost": ["120 ± 3", "5.5 (at least 2, no upper bound)"],
            "Count": ["12,345", "2"],
            "Share": ["0.123", "–"],
            "Day": ["1 Mar 2027", "2 Mar 2027 09:30"],
        },
    )


def test_csv_keeps_every_digit_and_leaves_a_missing_bound_empty():
    assert table_csv(MIXED).decode("utf-8-sig").splitlines() == [
        'Job,Cost,"Cost, low","Cost, high",Count,Share,Day',
        "'=A,120,117,123,12345,0.12345,2027-03-01",
        "007,5.5,2,,2,,2027-03-02 09:30:00",
    ]
    assert table_csv(MIXED, decimal_comma=True).decode().splitlines()[2] == "007;5,5;2;;2;;2027-03-02 09:30:00"
