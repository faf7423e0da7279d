"""Real time, walked a minute at a time. It shares no code with the solver.

A minute is its number from the midnight before the start. Plans count in hours, or in days of equal length.
"""

from datetime import date, datetime, time, timedelta
from fractions import Fraction
from functools import cache

from tests.plain import exact


class Walk:
    """One calendar: `week` maps a weekday to spans in minutes from its midnight, which may pass the next one."""

    def __init__(self, start, week, days_off=()):
        self.start, self.week, self.days_off = start, week, set(days_off)
        self.day_of = cache(self._day_of)

    def _day_of(self, minute):
        """The working day to which this minute belongs, or None if it is closed."""
        for day in (minute // 1440, minute // 1440 - 1):
            today = self.start + timedelta(day)
            spans = () if today in self.days_off else self.week.get(today.weekday(), ())
            if any(opens <= minute - 1440 * day < closes for opens, closes in spans):
                return day
        return None

    def is_open(self, minute):
        return self.day_of(minute) is not None and self.day_of(minute) >= 0

    def next_open(self, minute):
        while not self.is_open(minute):
            minute += 1
        return minute

    def after(self, minute, work):
        while work > 0:
            work, minute = work - self.is_open(minute), minute + 1
        return minute

    def worked(self, first, last):
        return sum(map(self.is_open, range(first, last)))

    def minute(self, moment, *, day_end=True):
        """A bare date is the end of that day's work, which a night shift carries past midnight, or its opening."""
        day = (date(moment.year, moment.month, moment.day) - self.start).days
        if isinstance(moment, datetime):
            return 1440 * day + 60 * moment.hour + moment.minute
        minute = 1440 * (day + day_end)
        return max(
            [minute, *(each + 1 for each in range(minute, minute + 1440) if self.day_of(each) == day + day_end - 1)]
        )

    def moment(self, minute):
        return datetime.combine(self.start, time()) + timedelta(minutes=minute)


def schedule(plan, order, line, stages, releases):
    """Each (job, stage) with its first and last minute, for a plan in hours."""

    def minutes(hours):
        return round(60 * hours)

    family, done = plan.family_index, {}
    arrival = {}
    for job in order:
        first = next(stage for stage in range(plan.n_machines) if exact(plan.times[job, stage]) is not None)
        arrival[job] = 0 if releases[job] is None else max(stages[first].minute(releases[job], day_end=False), 0)
    for stage, walk in enumerate(stages):
        unplaced = [job for job in order if exact(plan.times[job, stage]) is not None]
        machines = [(0, None)] * int(plan.capacity[stage])
        while unplaced:
            job = unplaced[0]
            if plan.overtaking:  # nobody chooses while the stage is closed
                now = walk.next_open(max(min(free for free, _ in machines), min(arrival[each] for each in unplaced)))
                job = next(each for each in unplaced if arrival[each] <= now)
            unplaced.remove(job)
            ready = []
            for free, last in machines:
                needed = (
                    0
                    if last is None or plan.changeovers is None
                    else plan.changeovers[stage, family[last], family[job]]
                )
                ready.append(walk.next_open(walk.after(free, minutes(needed))))
            start = walk.next_open(max(min(ready), arrival[job]))
            end, wait = walk.after(start, minutes(plan.times[job, stage])), minutes(plan.waits[job, stage])
            done[job, stage], machines[ready.index(min(ready))] = (start, end), (end, job)
            arrival[job] = end + wait if plan.calendar_waits[stage] else line.after(end, wait)
    return done


def cost(plan, done, line, stages, dues):
    """`dues` holds the date or moment of each job's last operation."""
    total = exact(plan.overhead) * Fraction(line.worked(0, max(end for _, end in done.values())), 60)
    for job, due in enumerate(dues):
        place = job, int(plan.last_machine[job])
        end = done[place][1]
        if due is None or end <= stages[place[1]].minute(due):
            continue
        if plan.calendar_rates:
            late = max((line.moment(end - 1).date() - date(due.year, due.month, due.day)).days, 0)
        else:
            late = Fraction(line.worked(line.minute(due), end), 60)
        accrued, cap = exact(plan.weights[place]) + exact(plan.rates[place]) * late, exact(plan.caps[place])
        total += accrued if cap is None else min(accrued, cap)
    return total
