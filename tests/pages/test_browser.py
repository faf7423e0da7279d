"""The dashboard as a planner uses it, in Chromium."""

import io
import re

import pandas as pd
import psutil
import pytest
from playwright.sync_api import expect

from stwt_core import Project, SearchOptions, Uncertainty, compare, load, plan_csv
from stwt_core.projects.sources import open_files
from stwt_core.reporting.exports.templates import templates
from tests.pages.browsing import TITLES, answer, download, menu_links, serving, settle, slider, switch_to, upload, visit
from tests.pages.conftest import STWT
from tests.plans import awkward_names
from tests.servers import wait_until

TABLE = b"job;Cut;Weld;due;penalty\nGate;2;4,5;8;5\nShelf;1;2;9;2\nRail;3;1;12;1\n"


def csv_of(page, label="Download as CSV"):
    return pd.read_csv(io.BytesIO(download(page, label)), encoding="utf-8-sig", dtype={"Job": str})


def test_a_slider_changes_the_figures_and_a_reload_keeps_it(page, server):
    visit(page, f"{server[0]}/?plan=housing")
    before = answer(page).inner_text()
    slider(page, "Spread of durations").press("ArrowRight")
    expect(answer(page)).not_to_have_text(before)
    settle(page)
    wanted = compare(load("housing"), Uncertainty(alpha=0.21))
    expected = [wanted.evaluations[name].expected_cost.value for name in wanted.ranking]
    assert csv_of(page, "Download the table")["Expected (EUR)"].tolist() == list(map(round, expected))
    after = answer(page).inner_text()
    switch_to(page, "export")
    expect(page).to_have_url(re.compile(r"/export\?plan=housing&alpha=0.21$"))
    page.reload()
    expect(answer(page)).to_contain_text(after)


def follow_link(page, url, name):
    page.goto(f"{url}/{name}?alpha=banana&effort=0.01&scenarios=50")
    expect(answer(page)).to_be_visible()
    expect(page.get_by_role("heading", level=1)).to_have_text(TITLES[name])
    expect(menu_links(page)).to_have_count(7)


def test_a_link_opens_each_page(page, server):
    for name in TITLES:
        follow_link(page, server[0], name)


@pytest.mark.parametrize("name", ["stability", "overview"])  # one of each menu
def test_a_link_opens_its_page_on_a_cold_server(page, name, tmp_path):
    with serving(STWT, tmp_path) as (url, process):
        follow_link(page, url, name)
        listening = [each for each in psutil.Process(process.pid).net_connections() if each.status == "LISTEN"]
        assert {each.laddr.ip for each in listening} == {"127.0.0.1"}


def click_row(page, name, row, x=60):
    """Click in the grid that has the column `name`. A grid is a canvas."""
    grid = page.get_by_test_id("stDataFrame").filter(has=page.locator("th", has_text=name)).first
    cells, place = grid.locator(".dvn-scroller"), {"x": x, "y": 50 + 35 * row}
    grid.evaluate("grid => grid.scrollIntoView({block: 'center'})")
    cells.hover(position=place)  # as a person does; a grid misses a click that comes with the mouse's first move
    page.wait_for_timeout(150)
    cells.click(position=place)
    page.wait_for_timeout(150)
    return grid


def open_cell(page, name, row):
    steps = click_row(page, name, row).locator("th").all_text_contents().index(name)
    for key in ["ArrowRight"] * steps + ["Enter"]:
        page.keyboard.press(key)
        page.wait_for_timeout(150)


def fill_open_cell(page, text):
    page.locator(".gdg-input").fill(text)
    page.wait_for_timeout(150)
    page.keyboard.press("Enter")


def edit_cell(page, name, text, row=0):
    open_cell(page, name, row)
    fill_open_cell(page, text)
    settle(page)


def choose_in_cell(page, name, choice, row=0):
    """By keyboard, so that a long list need not scroll under the mouse."""
    open_cell(page, name, row)
    page.locator(".glide-select input").fill(choice)
    expect(page.get_by_role("option")).to_have_text([choice])
    page.keyboard.press("Enter")
    settle(page)


def test_an_edit_survives_a_page_switch_and_a_bad_upload(page, server):
    visit(page, f"{server[0]}/data?plan=housing")
    upload(page, "mine.csv", TABLE)
    expect(answer(page)).to_contain_text("3 jobs and 2 machines, of which Weld is the busiest")
    edit_cell(page, "Cut", "7")
    expect(answer(page)).to_contain_text("Cut is the busiest. 1 operation is late in every sequence")
    switch_to(page, "compare")
    switch_to(page, "data")
    upload(page, "broken.csv", TABLE.replace(b"4,5", b"four"))
    expect(page.get_by_test_id("stAlertContentError")).to_contain_text("four")
    edit_cell(page, "Priority ×", "3")
    switch_to(page, "export")
    for label in ("Plan (CSV)", "Workbook (Excel)", "Project (JSON)"):
        plan = open_files([("saved", download(page, label))]).instance
        assert (plan.times.tolist(), plan.weights[:, 1].tolist()) == ([[7, 4.5], [1, 2], [3, 1]], [15, 2, 1])


def test_a_frozen_job_is_renamed_in_a_project_with_a_huge_seed(page, server):
    plan, options = open_files([("mine.csv", TABLE)]).instance.replace(frozen=[0]), SearchOptions(2**60, iterations=5)
    page.set_viewport_size({"width": 1366, "height": 1300})
    visit(page, f"{server[0]}/data?plan=housing")
    upload(page, "saved.json", Project(plan, options=options).to_bytes())
    expect(page.get_by_role("textbox", name="Seed")).to_have_value(str(2**60))
    edit_cell(page, "Job", "Door")
    expect(page.get_by_text("1 frozen · with your changes")).to_be_visible()
    saved = Project.from_bytes(download(page, "Download the project"))
    assert (saved.instance.names(saved.instance.frozen), saved.options) == (["Door"], options)


def test_a_role_is_corrected_and_jobs_are_added_and_removed(page, server):
    page.set_viewport_size({"width": 1366, "height": 1700})
    visit(page, f"{server[0]}/data?plan=housing")
    upload(page, "mine.csv", b"job,Cut,Weld,Crates,due\nGate,2,4,7,8\nShelf,1,2,9,9\n")
    page.get_by_text("How the file was understood").click()
    settle(page)
    choose_in_cell(page, "Crates", "Left out")
    page.get_by_role("button", name="Use this plan").click()
    expect(answer(page)).to_contain_text("2 jobs and 2 machines")
    settle(page)
    click_row(page, "Priority", 2)
    fill_open_cell(page, "Post")
    expect(page.get_by_text("has no time on any machine")).to_be_visible()
    settle(page)
    click_row(page, "Priority", 0)
    edit_cell(page, "Weld", "5", row=2)
    expect(answer(page)).to_contain_text("3 jobs")
    settle(page)
    click_row(page, "Priority", 0, x=15)
    page.keyboard.press("Delete")
    expect(answer(page)).to_contain_text("2 jobs")
    settle(page)
    plan = Project.from_bytes(download(page, "Download the project")).instance
    assert (plan.jobs, plan.times[:, 1].tolist()) == (("Shelf", "Post"), [2, 5])


def test_a_workbook_is_imported_and_its_calendar_and_a_date_are_changed(page, server):
    page.set_viewport_size({"width": 1366, "height": 1700})
    visit(page, f"{server[0]}/data?plan=housing")
    upload(page, "line.xlsx", templates()["whole-line.xlsx"][1])
    page.get_by_role("button", name="Use this plan").click()
    expect(answer(page)).to_contain_text("3 jobs and 3 machines")
    settle(page)
    edit_cell(page, "Due", "2027-04-09")
    page.get_by_text("Calendar: start date").click()
    page.get_by_label("Fri", exact=True).fill("")
    page.get_by_label("Holidays and shutdowns").fill("2027-04-06..2027-04-07")
    page.get_by_role("button", name="Apply the calendar").click()
    settle(page)
    plan = Project.from_bytes(download(page, "Download the project")).instance
    # Only Monday and Thursday are left, of 8 hours each; the other two jobs are due on the 6th and the 8th.
    assert plan.due[:, -1].tolist() == [16, 8, 16]
    switch_to(page, "schedule")
    expect(page.locator(".st-key-gantt_0 .xtitle")).to_have_text("Date (the line's closed periods are shaded)")
    assert sorted(csv_of(page)["Due"])[-1].startswith("2027-04-09")


def test_reorder_freeze_reoptimise_and_open_the_report(page, server, tmp_path):
    visit(page, f"{server[0]}/schedule?plan=road")
    expect(page.locator(".st-key-gantt_0 .bartext:visible").nth(70)).to_be_visible()  # of 75 bars
    page.get_by_text("What if: change the sequence").click()
    page.get_by_role("button", name="Move", exact=True).click()
    expect(page.get_by_text("above the recommended one")).to_be_visible()
    settle(page)
    moved = csv_of(page)["Job"].tolist()
    assert moved[0] == load("road").jobs[0]
    page.get_by_role("tab", name="Freeze started jobs").click()
    page.get_by_label("Jobs already started").fill("2")
    page.keyboard.press("Enter")
    settle(page)
    page.get_by_role("button", name="Freeze and re-optimise").click()
    expect(page.get_by_text("2 frozen")).to_be_visible()
    settle(page)
    order = csv_of(page)["Job"].tolist()
    assert (order[:2], order != moved) == (moved[:2], True)

    switch_to(page, "export")
    project = download(page, "Project (JSON)")
    assert list(Project.from_bytes(project).order) == order
    (tmp_path / "report.html").write_bytes(download(page, "Report (HTML)"))
    page.goto((tmp_path / "report.html").as_uri())
    expect(page.locator("ol li")).to_have_text(order)
    expect(page.locator("#gantt .ytick text")).to_have_text(order)

    visit(page, f"{server[0]}/data?alpha=0.5")
    upload(page, "project.json", project)
    switch_to(page, "schedule")
    assert csv_of(page)["Job"].tolist() == order
    assert "alpha" not in page.url


def test_names_show_as_typed_in_pages_charts_and_the_report(page, server, tmp_path):
    plan = awkward_names()
    visit(page, f"{server[0]}/data?plan=housing")
    upload(page, "names.csv", plan_csv(plan))
    expect(page.get_by_test_id("stMain").locator(".ytick")).to_have_text(plan.machines)
    switch_to(page, "compare")
    shown = page.get_by_text("The sequence:").locator("..").inner_text().replace("\N{WORD JOINER}", "")
    assert sorted(shown.removeprefix("The sequence: ").split(" → ")) == sorted(plan.jobs)
    page.get_by_test_id("stDataFrame").first.hover()
    expect(page.get_by_test_id("stElementToolbar").get_by_label("Download as CSV").first).to_be_hidden()
    switch_to(page, "schedule")
    page.get_by_role("radio", name="By job").click()
    settle(page)
    page.get_by_text("By operation and by machine").click()
    for chart in ("gantt_0", "penalty_map", "criticality_map"):
        expect(labels := page.locator(f".st-key-{chart} .ytick text")).to_have_count(plan.n_jobs)
        assert sorted(labels.all_text_contents()) == sorted(plan.jobs)
    assert "'=1+1" in csv_of(page)["Job"].tolist()
    switch_to(page, "export")
    (tmp_path / "report.html").write_bytes(download(page, "Report (HTML)"))
    page.goto((tmp_path / "report.html").as_uri())
    expect(labels := page.locator("#gantt .ytick text")).to_have_count(plan.n_jobs)
    assert sorted(labels.all_text_contents()) == sorted(plan.jobs)


def start_long_work(page, url):
    """Stability on 2,000 copies at 50×20, which would take minutes."""
    page.goto(f"{url}/stability?plan=taillard&instance=ta051&alpha=0&scenarios=100&copies=2000")
    expect(page.get_by_text(re.compile(r"It takes about (\d\d s|\d+ min)"))).to_be_visible()
    page.get_by_role("button", name="Measure stability").click()
    expect(page.get_by_text("Solving 2,000 copies")).to_be_visible()


def falls_idle(process):
    wait_until(lambda: psutil.Process(process.pid).cpu_percent(1) < 20, seconds=30)
    return process.poll() is None


def test_stop_shows_what_was_found_so_far(page, server):
    start_long_work(page, server[0])
    page.wait_for_timeout(1500)
    page.get_by_role("button", name="Stop").last.click()
    expect(page.get_by_text("Stopped early: this is")).to_be_visible()
    expect(answer(page)).to_contain_text("hindsight")
    assert falls_idle(server[1])


def test_a_moved_slider_leaves_no_orphan_work(page, server):
    start_long_work(page, server[0])
    slider(page, "Spread of durations").press("ArrowRight")
    expect(page.get_by_role("button", name="Measure stability")).to_be_visible()
    assert falls_idle(server[1])


def test_a_closed_tabs_work_ends(page, server):
    start_long_work(page, server[0])
    page.close()
    assert falls_idle(server[1])
