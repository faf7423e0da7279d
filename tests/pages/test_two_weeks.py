"""Two weeks of the housing site, in Chromium."""

import re
from datetime import date

from playwright.sync_api import expect

from stwt_core import Project
from tests.pages.browsing import ROOT, answer, download, serving, settle, switch_to, visit, watched
from tests.pages.conftest import STWT
from tests.pages.test_browser import edit_cell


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


def saved(page):
    switch_to(page, "data")
    return Project.from_bytes(download(page, "Download the project"))


def test_two_weeks_of_the_housing_site(page, browser, tmp_path):
    page.set_viewport_size({"width": 1366, "height": 1500})
    with serving(STWT, tmp_path) as (url, _):
        visit(page, f"{url}/data")
        page.locator("input[type=file]").set_input_files(sorted((ROOT / "stwt_core" / "examples").glob("housing*.csv")))
        expect(page.get_by_text("the plan needs a start date")).to_be_visible()
        settle(page)
        set_date(page, "Work starts on", "2027-04-05")
        click(page, "Read the file with this calendar")
        click(page, "Use this plan")
        switch_to(page, "week")
        click(page, "Publish this plan")
        expect(page.get_by_text("This is the published sequence")).to_be_visible()
        first, link = saved(page).published.order[0], re.search(r"project=[\w-]+", page.url)[0]
        switch_to(page, "week")
        assert (
            f"<h3>Foundations</h3><table><tr><th>Mon 5 Apr</th><td><b>{first}</b>"
            in download(page, "To print").decode()
        )

    with serving(STWT, tmp_path) as (url, _):
        stranger = watched(browser.new_context().new_page())
        visit(stranger, f"{url}/projects")
        expect(stranger.get_by_text("None yet.")).to_be_visible()
        stranger.context.close()
        visit(page, f"{url}/projects")
        click(page, "housing")
        expect(page).to_have_url(f"{url}/week?{link}")

        switch_to(page, "progress")
        set_date(page, "Status date", "2027-04-12")
        edit_cell(page, "Started", "2027-04-05")
        edit_cell(page, "Left (working days)", "12")
        click(page, "Save the progress")
        # Two weeks' delay of the first trade makes other houses the dearest to keep waiting.
        expect(page.get_by_text(re.compile(r"^Move \d+ jobs? .* saves"))).to_be_visible()
        click(page, "Publish the new sequence")
        project = saved(page)
        plan, row = project.instance, project.instance.jobs.index(first)
        assert (plan.as_of, plan.time_left[row, 0]) == (5, 12)

        switch_to(page, "quote")
        page.get_by_label("Name", exact=True).fill("Plot 19")
        set_date(page, "Date asked for", "2027-12-17")
        click(page, "Quote it")
        expect(answer(page)).to_contain_text("Promise Plot 19 for")
        click(page, "Accept this order")
        expect(page.get_by_text("Accepted.")).to_be_visible()
        later = saved(page)
        assert [job for job in later.published.order if job != "Plot 19"] == list(project.published.order)
        assert later.instance.due[-1, -1] == plan.calendar.to_time(date(2027, 12, 17))
