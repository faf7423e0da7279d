"""`stwt inspect` and the reading flags."""

import json

import pytest

from stwt_core.cli.main import main


@pytest.fixture
def inspect(tmp_path, capsys):
    def run(text, *flags):
        path = tmp_path / "plan.csv"
        path.write_text(text, encoding="utf-8")
        return main(["inspect", str(path), *flags]), *capsys.readouterr()

    return run


def test_json_has_nulls_where_values_are_absent(inspect):
    status, out, _ = inspect("job,Saw,Drill,due\na,1,,5\nb,2,3,", "--json")
    plan = json.loads(out)
    assert (status, plan["jobs"], plan["machines"], plan["release"]) == (
        0,
        ["a", "b"],
        ["Saw", "Drill"],
        [0, 0],
    )
    assert (plan["times"], plan["due"]) == ([[1, None], [2, 3]], [[5, None], [None, None]])


def test_names_are_neither_markup_nor_control_codes(inspect):
    _, out, _ = inspect("job,[/b]Saw\n[red]a,1\n\x1b[2Jb,2")
    assert "[red]a" in out
    assert "[/b]Saw" in out
    assert "\x1b" not in out


def test_a_question_names_the_flag_that_answers_it(inspect):
    text = "job,Saw,due\na,1,04/05/2027"
    assert "--start-date" in inspect(text)[2]
    status, _, error = inspect(text, "--start-date", "2027-04-05")
    assert status == 2
    assert "--date-order dmy" in error


def test_calendar_flags_set_the_working_time(inspect):
    flags = "--start-date 2027-04-05 --time-unit hours --workdays Mon-Sat --hours 7:30-14 --holidays 2027-04-06"
    _, out, _ = inspect("job,Saw,due\na,1,2027-04-12", "--json", *flags.split())
    assert json.loads(out)["due"] == [[6 * 6.5]]


def test_due_dates_can_be_generated(inspect):
    plan = json.loads(inspect("4,5,6\n7,8,9", "--json", "--generate-due-dates", "--weight-range", "3,3")[1])
    assert plan["weights"] == [[3, 3, 3]] * 2
    assert not any("nothing can be late" in note for note in plan["notes"])


@pytest.mark.parametrize(
    "flags", ["--role Saw", "--weight-range 3", "--hours 8-16", "--start-date soon", "--encoding morse"]
)
def test_a_bad_flag_is_refused(inspect, flags):
    status, _, error = inspect("job,Saw\na,1", *flags.split())
    assert status == 2
    assert any(word in error for word in flags.split())
