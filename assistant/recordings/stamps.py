"""Find the date and time in a file's name."""

import re
from datetime import datetime, tzinfo

_TIME = (
    r"(?:(?P<iso>T)|[ _.,@(\[-]*|[ _]at[ _]|[ _-]+[a-z]+\d{0,2}[ _-]+)(?P<hour>\d\d|\d(?=\D))[-_.:h ]?(?P<minute>\d\d)"
    r"(?:[-_.:m ]?(?P<second>\d\d)(?P<part>\.\d{1,6}|(?<=\d{14})\d{3})?)?(?!\d)(?:[ _]?(?P<half>[ap])m(?![a-z]))?"
    r"(?P<zone>Z(?![a-z])|\+\d\d[:_]?\d\d(?!\d)|(?(iso)-[01]\d[:_]?[03]0(?!\d)|(?!)))?"
)
"""Without ISO's T, four digits after a dash are a counter or a talkgroup, and no time zone."""
_MONTHS = "jan feb mar apr may jun jul aug sep oct nov dec".split()
_MONTH = rf"(?<![a-z])(?P<month>{'|'.join(_MONTHS)})[a-z]{{0,6}}"
_DATES = (
    r"(?P<year>20\d\d)(?P<mark>[-_. ]?)(?P<month>\d\d|\d(?=\D))(?P=mark)(?P<day>\d\d|\d(?=\D))",
    r"(?P<month>\d\d?)(?P<mark>[-_.])(?P<day>\d\d?)(?P=mark)(?P<year>20\d\d|\d\d)(?!\d)",
    r"(?P<year>[123]\d)(?P<month>\d\d)(?P<day>\d\d)(?=[-_ T]\d{6}(?!\d))",
    r"(?P<month>\d\d)(?P<day>\d\d)(?P<year>20\d\d)(?!\d)",
    rf"(?P<year>20\d\d)[-_. ]?{_MONTH}[-_. ]?(?P<day>\d\d?)(?!\d)",
    rf"(?P<day>\d\d?)[-_. ]?{_MONTH}[-_., ]*(?P<year>20\d\d|\d\d)(?!\d)",
    rf"{_MONTH}[-_. ]*(?P<day>\d\d?)[-_., ]+(?P<year>20\d\d)(?!\d)",
)
_STAMPS = [re.compile(rf"(?<!\d){date}{_TIME}", re.IGNORECASE) for date in _DATES]
_EPOCH = re.compile(r"(?<![\d.])(1[4-9]\d{8}|20[4-9]\d{7})\.?(\d{3})?(?!\d)")


def stamp_in(name: str, zone: tzinfo | None) -> tuple[float, bool] | None:
    """Seconds since the epoch, and whether it is given to the second. The month comes before the day if it can."""
    for found in (found for pattern in _STAMPS for found in pattern.finditer(name)):
        year, day, hour, minute = (int(found[part]) for part in ("year", "day", "hour", "minute"))
        month = int(found["month"]) if found["month"].isdecimal() else _MONTHS.index(found["month"].lower()) + 1
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"].lower() == "p")
        if month > 12 and found.start("month") == found.start():
            month, day = day, month
        try:
            own = datetime.strptime(found["zone"].upper().replace("_", ":"), "%z").tzinfo if found["zone"] else zone
            moment = datetime(2000 + year % 100, month, day, hour, minute, int(found["second"] or 0), tzinfo=own)
            return moment.timestamp() + float("0." + (found["part"] or "").lstrip(".")), bool(found["second"])
        except (ValueError, OSError, OverflowError):
            continue
    epoch = _EPOCH.search(name)
    return (int(epoch[1]) + int(epoch[2] or 0) / 1000, True) if epoch else None
