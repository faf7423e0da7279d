"""Tables and plans as CSV that Excel opens correctly and that reads back unchanged."""

import csv
import io
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from datetime import datetime
from numbers import Integral, Real

from stwt_core.model.instance import Instance
from stwt_core.model.plan_fields import PER_OPERATION
from stwt_core.reading.tables.long_form import loosely
from stwt_core.reading.tables.route import is_sorted_as_text

# Apostrophes already there get one more, so that reading can always take one away.
_FORMULA = re.compile(r"'*[-=+@]|\s+[-=+@]")


def csv_bytes(header: Sequence[str], rows: Iterable[Sequence[object]], *, decimal_comma: bool = False) -> bytes:
    """UTF-8 with the mark that Excel needs. A decimal comma brings semicolons between the cells."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if decimal_comma else ",")
    writer.writerow([_written(name, decimal_comma) for name in header])
    writer.writerows([_written(cell, decimal_comma) for cell in row] for row in rows)
    return text.getvalue().encode("utf-8-sig", "replace")


def _written(cell: object, decimal_comma: bool) -> str:
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if cell is None or cell != cell:  # NaN and pandas' NaT differ from themselves
        return ""
    if isinstance(cell, float) or (isinstance(cell, Real) and not isinstance(cell, Integral)):
        number = repr(float(cell) + 0.0).removesuffix(".0")
        return number.replace(".", ",") if decimal_comma else number
    if isinstance(cell, datetime):
        return cell.isoformat(" ", "seconds")
    return str(cell) if isinstance(cell, Integral) else _written(str(cell), decimal_comma)


def plan_rows(instance: Instance) -> tuple[list[str], list[list[object]]]:
    """The long form, with None where a value is absent.

    The first job has a row for every machine, also those that it skips: that fixes their order.
    So have jobs such as 'a' and 'A', which would otherwise pass for two spellings of one.
    """
    arrays = [(declared, getattr(instance, name)) for name, declared in instance.arrays().items()]
    arrays = [(declared, values) for declared, values in arrays if declared.required or not declared.is_default(values)]
    # Without step numbers, M1, M10, M2 would be taken for a sorted sheet and put in number order.
    has_steps = is_sorted_as_text(instance.machines)
    header = ["job", "machine", *(declared.column for declared, _ in arrays), *["step"] * has_steps]
    own = [(k, declared.default) for k, (declared, _) in enumerate(arrays) if declared.axes == PER_OPERATION]
    alike = Counter(map(loosely, instance.jobs))
    rows: list[list[object]] = []
    tables = [declared.by_operation(values, instance.times.shape).tolist() for declared, values in arrays]
    for job, (name, *lines) in enumerate(zip(instance.jobs, *tables, strict=True)):
        in_full = job == 0 or alike[loosely(name)] > 1
        for step, (machine, *numbers) in enumerate(zip(instance.machines, *lines, strict=True), 1):
            cells = [None if math.isnan(number) else number for number in numbers]
            if in_full or any(cells[k] not in (None, default) for k, default in own):
                rows.append([name, machine, *cells, *[step] * has_steps])
    return header, rows


def plan_csv(instance: Instance, *, decimal_comma: bool = False) -> bytes:
    """The plan in the long layout, which reads back as the same plan."""
    return csv_bytes(*plan_rows(instance), decimal_comma=decimal_comma)
