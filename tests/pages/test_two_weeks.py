"""Four Mondays of an invented housing site in Chromium. Every date is checked against a plain calculation."""

import re
from datetime import date, timedelta
from fractions import Fraction
from math import ceil

import numpy as np
from playwright.sync_api import expect

from stwt_core import Project
from tests.pages.browsing import ROOT, answer, download, serving, settle, switch_to, visit, watched
from tests.pages.conftest import STWT
from tests.pages.test_browser import edit_cell

WORKBOOK = ROOT / "tests" / "pages" / "fixtures" / "houses.xlsx"
DATES = (date(2026, 12, 21) + timedelta(days) for days in range(700))
WORKDAYS = [day for day in DATES if day.weekday() < 5 and not date(2026, 12, 24) <= day <= date(2027, 1, 3)]


def click(page, name):
    page.get_by_role("button", name=name).click()
    settle(page)


def set_date(page, label, day):
    field = page.get_by_test_id("stDateInput").filter(has_text=label)
    field.get_by_role("spinbutton").first.click()
    page.keyboard.type(day.replace("-", ""), delay=40)
    page.keyboard.press("Enter")
    page.get_by_role("heading", level=1).click()
    settle(page)


def cured(end):
    """The working time three calendar days after this one."""
    day = WORKDAYS[ceil(end) - 1] + timedelta(3)
    before = sum(each < day for each in WORKDAYS)
    return before + (end - ceil(end) + 1 if day in WORKDAYS else 0)


def finish_dates(project):
    """Each house's last day, in working days by hand. Only Drywall has two crews."""
    plan = project.instance
    now, order = Fraction(plan.as_of or 0), [plan.jobs.index(job) for job in project.published.order]
    arrival = dict.fromkeys(order, now)
    for stage, crews in enumerate([1, 1, 1, 1, 2, 1]):
        ends = {job: Fraction(plan.actual_finish[job, stage]) for job in order if plan.actual_finish[job, stage] >= 0}
        free = []
        for job in (job for job in order if job not in ends and plan.actual_start[job, stage] >= 0):
            worked, time = now - Fraction(plan.actual_start[job, stage]), int(plan.times[job, stage])
            ends[job] = now + (time - worked if worked < time else worked / 5)
            free.append(ends[job])
        free += [now] * (crews - len(free))
        while waiting := [job for job in order if job not in ends]:
            soon = max(min(free), min(arrival[job] for job in waiting))
            job = next(job for job in waiting if arrival[job] <= soon)
            ends[job] = free[free.index(min(free))] = soon + int(plan.times[job, stage])
        arrival = {job: max(cured(end) if stage == 0 else end, now) for job, end in ends.items()}
    return {plan.jobs[job]: f"{(day := WORKDAYS[ceil(end) - 1]).day} {day:%b %Y}" for job, end in ends.items()}


def checked(page):
    """The saved project, once the promises on This week are those of the plain calculation."""
    switch_to(page, "data")
    project = Project.from_bytes(download(page, "Download the project"))
    switch_to(page, "week")
    rows = [row.split("\t") for row in page.locator(".promises tbody tr").all_inner_texts()]
    assert {job: promise for job, promise, *_ in rows} == finish_dates(project)
    return project


def test_four_weeks_of_a_housing_site(page, browser, tmp_path):
    page.set_viewport_size({"width": 1366, "height": 1500})
    with serving(STWT, tmp_path) as (url, _):
        visit(page, f"{url}/data?alpha=0&effort=0.25")
        page.locator("input[type=file]").set_input_files(WORKBOOK)
        expect(page.get_by_text("the plan needs a start date")).to_be_visible()
        settle(page)
        set_date(page, "Work starts on", "2026-12-21")
        click(page, "Read the file with this calendar")
        click(page, "Use this plan")
        switch_to(page, "week")
        click(page, "Publish this plan")
        first = checked(page).published.order[0]
        assert f"<th>Mon 21 Dec</th><td><b>{first}</b>" in download(page, "To print").decode()

        switch_to(page, "progress")
        set_date(page, "Status date", "2027-01-11")
        edit_cell(page, "Started", "2026-12-21")
        click(page, "Save the progress")
        expect(page.get_by_text(f"Still running past the time estimated: '{first}' on 'Foundations'")).to_be_visible()
        assert checked(page).instance.running.sum() == 1
        link = re.search(r"project=[\w-]+", page.url)[0]
        visit(page, f"{url}/projects?{link}")
        page.get_by_label("Name", exact=True).fill("Phase 2")
        click(page, "Rename")
        switch_to(page, "week")

    with serving(STWT, tmp_path) as (url, _):
        stranger = watched(browser.new_context().new_page())
        visit(stranger, f"{url}/projects")
        expect(stranger.get_by_text("None yet.")).to_be_visible()
        stranger.context.close()
        visit(page, f"{url}/projects")
        click(page, "Phase 2")
        expect(page).to_have_url(f"{url}/week?{link}")

        switch_to(page, "progress")
        set_date(page, "Status date", "2027-01-18")
        page.get_by_text("Fill in as planned").click()
        settle(page)
        click(page, "Save the progress")
        before = checked(page)
        assert before.instance.finished[before.instance.jobs.index(first), 0]

        switch_to(page, "data")
        page.locator("input[type=file]").set_input_files(WORKBOOK)
        click(page, re.compile("^(Use this plan|Update)"))
        np.testing.assert_array_equal(checked(page).instance.actual_finish, before.instance.actual_finish)

        switch_to(page, "quote")
        page.get_by_label("Name", exact=True).fill("Plot 25")
        set_date(page, "Date asked for", "2027-12-17")
        click(page, "Quote it")
        quoted = re.search(r"Promise Plot 25 for (.*?),", answer(page).inner_text())[1]
        click(page, "Accept this order")
        assert finish_dates(checked(page))["Plot 25"] == quoted
