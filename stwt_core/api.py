"""Where each public name lives. Import them from `stwt_core`."""

# ruff: noqa: F401
from stwt_core.adjustments import Adjustments
from stwt_core.checks import late_in_every_order
from stwt_core.comparison import Comparison, compare, search_longer
from stwt_core.errors import AmbiguousInputError, InputError
from stwt_core.estimates import Estimate
from stwt_core.evaluation import Evaluation, evaluate
from stwt_core.generate import taillard, with_paper_due_dates
from stwt_core.instance import Instance
from stwt_core.io.options import ReadOptions
from stwt_core.io.project import Project
from stwt_core.io.reading import Reading
from stwt_core.io.report import report_html
from stwt_core.io.sources import load, read
from stwt_core.io.workbook import workbook_bytes
from stwt_core.io.writing import plan_csv
from stwt_core.risk import ScheduleRisk, schedule_risk
from stwt_core.running import Run
from stwt_core.sampling import Stress
from stwt_core.schedule import Schedule, build_schedule
from stwt_core.search.options import SearchOptions
from stwt_core.solving import Solution, solve
from stwt_core.stability import Stability, measure_stability
from stwt_core.store import Store
from stwt_core.study.doubts import regret_map, stress_test
from stwt_core.study.paper import Study, reproduce
from stwt_core.study.sweeps import sweep
from stwt_core.tables import comparison_table, job_table, operation_table, stability_table
from stwt_core.uncertainty import Uncertainty, paper_lambda
from stwt_core.verdicts import comparison_verdict
from stwt_core.workcalendar import Calendar
