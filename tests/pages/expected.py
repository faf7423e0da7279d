"""What each page must show, asked of the core directly. The core's own tests hold its figures."""

import re
from dataclasses import dataclass, field, replace

from stwt_core import (
    Instance,
    Run,
    SearchOptions,
    Store,
    Stress,
    Uncertainty,
    compare,
    evaluate,
    measure_stability,
    regret_map,
    schedule_risk,
    stress_test,
    sweep,
)
from stwt_core.analysis.losses import losses_of
from stwt_core.reporting import tables, verdicts
from stwt_core.reporting.algorithm_names import main_sequences
from stwt_core.reporting.charts import distributions, gantt, sources, trends
from stwt_core.reporting.charts.thumbnail import uncertainty_chart
from stwt_core.reporting.frames import as_text, merged, rounded, table_csv
from stwt_core.reporting.losses import disturbance_table, loss_table, loss_verdict
from stwt_core.reporting.wording import describe_uncertainty, money_unit
from stwt_core.search.algorithms import OWN, label_of
from tests.pages.driving import answer, captions, charts, drawn, text


@dataclass(frozen=True)
class Inputs:
    """What the user has entered."""

    plan: Instance
    uncertainty: Uncertainty = field(default_factory=Uncertainty)
    options: SearchOptions = field(default_factory=lambda: SearchOptions(effort=0.25))
    scenarios: int | None = 200
    own: tuple[str, ...] | None = None
    copies: int = 4

    def changed(self, **changes):
        """With fields of its own, of its uncertainty or of its options changed."""
        parts = {}
        for name in ("uncertainty", "options"):
            part = getattr(self, name)
            parts[name] = replace(part, **{key: changes.pop(key) for key in vars(part) if key in changes})
        return replace(self, **parts, **changes)

    @property
    def sampling(self):
        return {"scenarios": self.scenarios, "run": Run(store=Store())}

    @property
    def comparison(self):
        return compare(self.plan, self.uncertainty, self.options, **self.sampling)

    @property
    def orders(self):
        return ({OWN: self.plan.order(self.own)} if self.own else {}) | self.comparison.orders

    def stability(self, reference):
        settings = self.plan, self.orders, self.uncertainty, self.options
        return measure_stability(*settings, copies=self.copies, reference=reference, run=Run(store=Store()))

    @property
    def losses(self):
        names = [*self.comparison.ranking, *([OWN] if self.own else [])]
        evaluations = {
            name: evaluate(self.plan, order, self.uncertainty, seed=self.options.seed, **self.sampling)
            for name, order in self.orders.items()
        }
        return losses_of(self.stability("iterated-greedy"), {name: evaluations[name] for name in names})

    def risk(self, name):
        return schedule_risk(self.plan, self.orders[name], self.uncertainty, seed=self.options.seed, **self.sampling)


def as_downloaded(frame):
    return table_csv(rounded(frame))


def assert_table(app, files, name, frame, rows=None):
    """It stands on the page, or its `rows` do, and its download holds the same."""
    assert files[f"{name}.csv"] == as_downloaded(frame)
    frame = frame if rows is None else frame[rows]
    wanted = (as_text(frame) if len(frame) <= 30 else merged(frame)).to_csv()
    assert wanted in [each.value.to_csv() for each in app.dataframe]


def assert_answer(app, sentence):
    """The page leads with it, and none of its words or cells shows a raw missing value."""
    assert answer(app) == sentence
    words = [each.value for each in (*app.info, *app.caption, *app.markdown, *app.warning)]
    words += [frame.value.select_dtypes(exclude="number").fillna("").to_csv() for frame in app.dataframe]
    assert not re.search(r"\b(nan|NaN|inf|None|NaT)\b", " ".join(words))
    assert not app.error


def settings_of(app, given):
    said = app.dataframe[0].value["Settings"].iloc[0]
    assert said.startswith(describe_uncertainty(given.uncertainty, given.plan))
    return said


def assert_comparison_table(app, files, given, found):
    sequences = [" → ".join(given.plan.names(found.orders[name])) for name in found.ranking]
    figures = tables.comparison_table(found).assign(Jobs=sequences, Settings=settings_of(app, given))
    assert_table(app, files, "comparison", figures)


def check_compare(app, files, given):
    found = given.comparison
    assert_answer(app, verdicts.comparison_headline(found))
    assert_comparison_table(app, files, given, found)
    names = given.plan.names(found.orders[found.recommended])
    assert any(text(each).endswith(" → ".join(names)) for each in app.markdown)
    assert verdicts.rivals_note(found) in captions(app)
    assert verdicts.budget_note(found) in captions(app)
    assert charts(app)["thumbnail"] == drawn(uncertainty_chart(given.uncertainty, given.plan))
    if not verdicts.nothing_at_stake(given.plan):
        shown = distributions.penalty_distributions(found, main_sequences(found.ranking))
        assert charts(app)["penalties"] == drawn(distributions.box_chart(shown))
        assert verdicts.reason_for(found) in " ".join(map(text, app.markdown))
    assert verdicts.comparison_caveats(found) in " ".join(map(text, app.markdown))


def check_schedule(app, files, given, shown=None, confidence=0.9, rows="machine"):
    found = given.comparison
    shown = shown or (OWN if given.own else found.recommended)
    risk, pictures = given.risk(shown), charts(app)
    assert_answer(app, verdicts.schedule_verdict(risk, shown))
    assert_table(app, files, "jobs", tables.job_table(risk, confidence))
    assert files["schedule.csv"] == as_downloaded(tables.operation_table(risk))
    assert pictures["gantt_0"] == drawn(gantt.gantt_chart(risk, rows))
    for note in (verdicts.promise_note(risk, confidence), gantt.reading_note(given.plan, rows)):
        assert " ".join(note.split()) in captions(app)
    assert verdicts.given_up_note(risk) in captions(app)
    assert ("penalty_map" in pictures) == (risk.evaluation.expected_late.value > 0 or given.plan.overhead > 0)
    if "penalty_map" in pictures:
        assert pictures["penalty_map"] == drawn(sources.penalty_map(risk))
        assert pictures["criticality_map"] == drawn(sources.criticality_map(risk))
        assert verdicts.savings_verdict(risk) in map(text, app.markdown)
        if any(saving.value for saving in risk.savings):
            assert pictures["savings"] == drawn(sources.savings_chart(risk))
            assert files["savings.csv"] == as_downloaded(tables.savings_table(risk))
    if given.own:
        own = evaluate(given.plan, given.own, given.uncertainty, seed=given.options.seed, **given.sampling)
        change = own.minus(found.evaluations[found.recommended], given.options.cvar)
        message = (app.warning if change.low > 0 else app.success)[0]
        assert text(message) == verdicts.change_verdict(change, given.plan, given.options.cvar)


def check_stability(app, files, given, draw=distributions.violin_chart, in_percent=False):
    if reason := verdicts.nothing_at_stake(given.plan):
        assert (answer(app), len(app.dataframe)) == (reason, 0)
        return
    plan, losses, found, paper = given.plan, given.losses, given.stability("iterated-greedy"), given.stability("tabu")
    names = main_sequences(list(losses))
    assert_answer(app, loss_verdict(losses, names, found, plan))
    figures = loss_table(losses, found, paper, plan).assign(Settings=settings_of(app, given))
    assert_table(app, files, "stability", figures, [name in names for name in losses])
    assert files["copies.csv"] == as_downloaded(disturbance_table(found, paper))
    assert (verdicts.undefined_note(paper) in captions(app)) == bool(paper.undefined)
    if in_percent:
        assert charts(app)["losses"] == drawn(draw(distributions.delta_distributions(paper, names)))
    else:
        assert charts(app)["losses"] == drawn(draw(distributions.loss_distributions(losses, names, found, plan)))


def check_data(app, files, given):
    assert_answer(app, verdicts.data_verdict(given.plan))
    assert charts(app)["load"] == drawn(sources.load_chart(given.plan))
    assert files["load.csv"] == as_downloaded(tables.load_table(given.plan))
    hopeless = tables.always_late_table(given.plan)
    assert ("Late in every sequence" in [each.value for each in app.header]) == bool(len(hopeless))
    if len(hopeless):
        assert_table(app, files, "always_late", hopeless)


ALPHAS = (0, 0.1, 0.2, 0.3, 0.4, 0.5)


def aim_title(given):
    aim = verdicts.aim_text(given.options.cvar, given.plan)
    return aim[0].upper() + aim[1:]


def among(app, key, rows):
    """The rows of the algorithms that this chart shows: at least NEH, tabu, a stochastic one and one of ours."""
    labels = {trace["name"].split(",")[0] for trace in charts(app)[key][0]}
    assert all(labels & family for family in ({"NEH"}, {"Tabu"}, {"Tabu W1", "Tabu W2"}, {"Robust", "Iterated greedy"}))
    return [row for row in rows if label_of(row.algorithm) in labels]


def check_sweep(app, files, given, parameter="alpha", values=ALPHAS, label="Spread of durations (α)", **more):
    plan, money, more = given.plan, money_unit(given.plan), more | given.sampling
    rows = sweep(plan, parameter, values, given.uncertainty, given.options, **more)
    assert_answer(app, verdicts.sweep_verdict(rows, label, plan))
    wanted = trends.sweep_chart(among(app, "sweep", rows), "objective", parameter, f"{aim_title(given)} ({money})")
    assert charts(app)["sweep"] == drawn(wanted)
    if app.session_state["sweeps_stability"]:
        rows = sweep(plan, parameter, values, given.uncertainty, given.options, copies=given.copies, **more)
        shown = among(app, "sweep", rows)
        if all(row.stability for row in rows):
            wanted = trends.sweep_chart(shown, "stability", parameter, "The paper's Δ (%)", 100)
        else:
            wanted = trends.sweep_chart(shown, "regret", parameter, f"Regret ({money})")
        assert charts(app)["sweep_stability"] == drawn(wanted)
    assert_table(app, files, "sweep", tables.sweep_table(rows, plan))


def check_regret(app, files, given, spreads=ALPHAS, symbol="α"):
    rows = regret_map(given.plan, spreads, given.uncertainty, given.options, **given.sampling)
    assert_answer(app, verdicts.regret_verdict(rows, symbol, given.plan))
    assert charts(app)["regret"] == drawn(trends.regret_chart(rows, symbol, given.plan))
    assert ("worst" in captions(app)) == bool(given.options.cvar)
    assert_table(app, files, "regret", tables.regret_table(rows, given.plan))


def check_stress(app, files, given, correlation=0.5):
    plan, stresses = given.plan, [Stress(), Stress(correlation), Stress(0, True), Stress(correlation, True)]
    more = {"seed": given.options.seed, "cvar": given.options.cvar} | given.sampling
    rows = stress_test(plan, given.orders, stresses, given.uncertainty, **more)
    assert_answer(app, verdicts.stress_verdict(rows, given.comparison.recommended, plan))
    for figure, title in (("objective", aim_title(given)), ("p95", "95th percentile")):
        wanted = trends.stress_chart(among(app, "stress_p95", rows), figure, f"{title} ({money_unit(plan)})")
        assert charts(app)[f"stress_{figure}"] == drawn(wanted)
    assert f"Skewed {'durations' if given.uncertainty.kind.endswith('times') else 'due dates'}" in captions(app)
    assert_table(app, files, "stress", tables.stress_table(rows, plan))
