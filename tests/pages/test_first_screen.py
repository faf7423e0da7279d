"""What a laptop's screen shows of Compare, Stability and Overview, in Chromium."""

from playwright.sync_api import expect

from tests.pages.browsing import answer, menu_links, settle, slider, switch_to, visit

# A grid is a canvas, whose columns fit their cells; so it is clipped only if it must scroll sideways.
CLIPPED = """() => {
    const all = selector => [...document.querySelectorAll(`[data-testid=stMain] :is(${selector})`)];
    const frame = each => (each.closest('.js-plotly-plot') ?? document.body).getBoundingClientRect();
    const outside = each => {
        const box = each.getBoundingClientRect(), room = frame(each);
        return box.left < room.left - 1 || box.right > room.right + 1;
    };
    const boxes = all('[data-testid=stMetric] *, [data-testid=stPageLink] *, button *, .dvn-scroller');
    return [
        ...boxes.filter(each => each.clientWidth > 1 && each.scrollWidth > each.clientWidth + 1),
        ...all('.main-svg text').filter(each => each.textContent && outside(each)),
    ].map(each => each.textContent || each.className);
}"""
# How faint the first chart gets, by itself or by what holds it.
WATCH_OPACITY = """() => { window.faintest = 1; setInterval(() => {
    const chart = document.querySelector('[data-testid=stMain] [data-testid=stPlotlyChart]');
    for (let each = chart; each; each = each.parentElement)
        window.faintest = Math.min(window.faintest, getComputedStyle(each).opacity);
}, 20) }"""


def is_on_the_screen(locator):
    box = locator.bounding_box()
    return box["y"] >= 0 and box["y"] + box["height"] <= 768


def test_the_first_screen_holds_the_sliders_the_answer_and_the_four_methods(page, server):
    page.set_viewport_size({"width": 1366, "height": 768})
    visit(page, server[0])
    main = page.get_by_test_id("stMain")
    chart = main.get_by_test_id("stPlotlyChart").first
    names = ["Robust", "Tabu W1, stochastic", "Tabu, deterministic", "NEH"]
    expect(chart.locator(".ytick")).to_contain_text(names)
    expect(chart.locator(".y2tick").first).to_have_text("7,204 EUR on average: best")
    expect(answer(page)).to_contain_text("Run the Robust sequence: its expected penalty is 7,204 EUR, which saves")
    shown = [answer(page), chart, main.get_by_text("Why:"), main.get_by_text("The sequence:")]
    shown += [slider(page, label) for label in ("Spread of durations", "Cut", "Paint")]
    shown += [main.get_by_role("button", name=label) for label in ("Use my own file", "Shop examples", "the table")]
    assert [is_on_the_screen(each) for each in shown] == [True] * len(shown)
    assert page.evaluate(CLIPPED) == []
    main.get_by_text("All sequences", exact=True).click()
    expect(chart.locator(".ytick")).to_have_count(9)
    main.get_by_text("All sequences", exact=True).click()
    settle(page)
    switch_to(page, "stability")
    expect(chart.locator(".ytick")).to_contain_text(names)
    assert (is_on_the_screen(chart), page.evaluate(CLIPPED)) == (True, [])
    main.get_by_role("button", name="Shop examples").click()
    page.get_by_role("button", name="A building site").click()
    expect(page).to_have_url(f"{server[0]}/week?plan=site")
    expect(menu_links(page).first).to_have_text("This week")


def test_every_plans_name_fits_its_selector(page, server):
    visit(page, f"{server[0]}/study")
    selector = page.get_by_role("combobox", name="Plan")
    selector.click()
    names = page.get_by_role("option").all_inner_texts()
    assert len(names) == 8
    fits = "(input, names) => names.filter(name => (input.value = name, input.scrollWidth <= input.clientWidth))"
    assert selector.evaluate(fits, [*names, "Site whose trades come back (invented)"]) == names


def test_earlier_figures_stay_greyed_while_a_search_runs(page, server):
    visit(page, f"{server[0]}/compare?plan=machining&seed=28")
    chart = page.get_by_test_id("stMain").get_by_test_id("stPlotlyChart").first
    page.evaluate(WATCH_OPACITY)
    slider(page, "Spread of durations").press("ArrowRight")
    settle(page)
    assert page.evaluate("window.faintest") < 0.6
    expect(chart).to_have_css("opacity", "1")


def test_nothing_is_clipped_on_a_shops_pages(page, server):
    page.set_viewport_size({"width": 1366, "height": 768})
    visit(page, f"{server[0]}/?plan=site&effort=0.01")
    assert is_on_the_screen(page.get_by_test_id("stMain").get_by_test_id("stPlotlyChart").first)
    expect(page.locator(".dvn-scroller").first).to_be_attached()
    assert page.evaluate(CLIPPED) == []
    switch_to(page, "overview")
    expect(page.get_by_test_id("stMetric")).to_have_count(4)
    assert page.evaluate(CLIPPED) == []
    page.get_by_role("button", name="Next: Check the dates").click()
    expect(page.get_by_role("heading", level=1)).to_have_text("Schedule and risk")
    settle(page)
    visit(page, f"{server[0]}/?plan=site&cvar=1&effort=0.01&scenarios=200")  # one more column than a row holds
    expect(page.locator(".dvn-scroller")).to_have_count(2)
    assert page.evaluate(CLIPPED) == []
