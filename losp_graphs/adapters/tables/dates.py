"""Dates and times, in their usual spellings."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from ...checks import argument, quoted

_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}"
_DAY = (
    r"\d{4}[-/.]\d\d?[-/.]\d\d?|\d\d?[-/]\d\d?[-/]\d\d(?:\d\d)?|\d\d?\.\d\d?\.\d{4}|\d\d\.\d\d\.\d\d"
    rf"|\d\d?[- ]{_MONTH}[- ]\d\d(?:\d\d)?|{_MONTH} \d\d?,? \d{{4}}"
)
_TIME = r"(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|([-+]\d\d):?(\d\d)?)?"
DATE = re.compile(rf"(?i)(?=.)({_DAY})?(?:(?:^|,? |T){_TIME})?")
_DAY_FIRST = ["%d %m %Y", "%d %m %y"]
_MONTH_FIRST = ["%m %d %Y", "%m %d %y"]
_CERTAIN = ["%Y %m %d", "%d %b %Y", "%d %b %y", "%b %d %Y"]
_EPOCH = datetime(1970, 1, 1)


def seconds_of(moment: Any) -> float:
    """Return a date, a time or a duration in seconds."""
    if isinstance(moment, timedelta):
        return moment.total_seconds()
    if isinstance(moment, time):
        moment = datetime.combine(_EPOCH, moment)
    elif isinstance(moment, date) and not isinstance(moment, datetime):
        moment = datetime.combine(moment, time())
    return float((moment if moment.tzinfo else moment.replace(tzinfo=UTC)).timestamp())


def _seconds_into_day(match: re.Match[str]) -> float:
    hours, minutes, seconds, half, zone_hours, zone_minutes = match.groups("")[1:]
    hour = int(hours or 0)
    if half:
        hour = hour % 12 + 12 * (half.lower() == "pm")
    zone = 60 * int(zone_hours or 0) + int(f"{zone_hours[:1]}{zone_minutes or 0}")
    return 60 * (60 * hour + int(minutes or 0) - zone) + float(seconds or 0)


def _days(days: set[str], forms: list[str]) -> dict[str, float] | None:
    """Return each day in seconds, if each has one of the `forms`."""
    found = {"": 0.0}
    for day in days - {""}:
        parts = " ".join(re.findall(r"\d+|(?<![a-z])[a-z]{3}", day.lower()))
        for form in [*forms, *_CERTAIN]:
            with suppress(ValueError):
                found.setdefault(day, seconds_of(datetime.strptime(parts, form)))
        if day not in found:
            return None
    return found


def seconds_in(texts: list[str], day_first: bool | None) -> list[float] | None:
    """Return in seconds the `texts`, which all look like dates, unless some are none."""
    matches = [match for match in map(DATE.fullmatch, texts) if match]
    days = {match[1] or "" for match in matches}
    if day_first is None and any("." in day for day in days):
        day_first = True  # Nobody writes the month first with dots.
    orders = {True: [_DAY_FIRST], False: [_MONTH_FIRST], None: [_DAY_FIRST, _MONTH_FIRST]}
    readings = [found for forms in orders[day_first] if (found := _days(days, forms))]
    if not readings:
        return None
    for day in sorted(days):
        if readings[0][day] != readings[-1][day]:
            raise ValueError(
                f"the date {quoted(day)} may begin with its day or with its month; "
                f"give {argument('day_first', True)} or {argument('day_first', False)}"
            )
    return [readings[0][match[1] or ""] + _seconds_into_day(match) for match in matches]
