from pathlib import Path

import pytest
from scipy import stats

PAST = "planned,actual,note\n" + "10,10,\n10,10,\n10,20,\n10,10,\n" * 50 + "10,,lost\n"


@pytest.fixture(autouse=True)
def given(stwt):
    Path("past.csv").write_text(PAST)
    Path("plan.csv").write_text("job,machine,time,due,optimistic,pessimistic\nA,Dig,10,13,8,20\n")


def late(stwt, flags, plan="plan.csv"):
    return stwt(f"evaluate {plan} {flags} --json")["expected_cost"]


def test_calibrate_says_what_it_found_and_what_it_left_out(stwt):
    status, out, err = stwt("calibrate past.csv")
    assert (status, "25% longer than planned in all: 75% were exactly on plan" in " ".join(out.split())) == (0, True)
    assert ("row 202" in err, "Not used: 'note'" in err) == (True, True)
    assert stwt("calibrate past.csv --json")["tasks"] == {"learned": [0.75, 1, 1], "alpha": [0.75] * 3}


def test_the_kinds_of_uncertainty(stwt):
    assert late(stwt, "--uncertainty history --history past.csv") == pytest.approx(0.25, abs=0.02)
    assert late(stwt, "--uncertainty three-point --triangular") == pytest.approx(
        stats.triang.sf(5 / 12, 1 / 6), abs=0.02
    )
    assert late(stwt, "--due-dates-too --c 0.2") == pytest.approx(stats.norm.sf(3 / 10.76**0.5), abs=0.02)


def test_a_file_states_spreads_and_setbacks(stwt):
    Path("own.csv").write_text("job,machine,time,due,spread,setback chance,setback time\nA,Dig,10,13,30%,10%,50\n")
    assert late(stwt, "", "own.csv") == pytest.approx(0.1 + 0.9 * stats.norm.sf(1), abs=0.02)


@pytest.mark.parametrize(
    ("flags", "named"),
    [
        ("--uncertainty history", "--history"),
        ("--triangular", "--triangular"),
        ("--scale 2", "--scale"),
        ("--records stage=", "--records"),
    ],
)
def test_an_option_that_cannot_count_is_named(stwt, flags, named):
    assert named in stwt(f"evaluate plan.csv {flags}")[2]


def test_records_in_other_units_and_words_fit_the_plan(stwt):
    Path("erp.csv").write_text("Machine,Norm,Actual hours\n" + "Digging,1,12\n" * 40 + "Deburr,1,4\n" * 40)
    named = "--records planned=Norm --records planned-unit=days"
    status, _, err = stwt(f"calibrate erp.csv {named}")
    assert (status, "--records hours-a-day=8" in err) == (2, True)
    assert stwt(f"calibrate erp.csv {named} --records hours-a-day=10 --json")["bias"] == 0.8
    flags = f"--history erp.csv {named} --records hours-a-day=8"
    assert late(stwt, flags) == 1  # 15 against 13; pooled, it would be half of the time
    assert "No stage of the plan was found for Deburr" in stwt(f"evaluate plan.csv {flags}")[2]


@pytest.mark.parametrize("given", ["plan=Norm", "planned", "hours-a-day=long", "hours-a-day=25", "actual-unit=years"])
def test_a_bad_word_on_the_records_is_refused(stwt, given):
    status, _, err = stwt(f"calibrate past.csv --records {given}")
    assert (status, given.split("=")[-1] in err) == (2, True)
