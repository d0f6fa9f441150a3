"""Find the date and time in a file's name."""

import re
from datetime import datetime, tzinfo

_TIME = (
    r"(?:[ _T.,@-]*|[ _]at[ _])(?P<hour>\d\d|\d(?=\D))[-_.:h ]?(?P<minute>\d\d)"
    r"(?:[-_.:m ]?(?P<second>\d\d)(?P<part>\.\d{1,6})?)?(?!\d)(?:[ _]?(?P<half>[ap])m(?![a-z]))?"
    r"(?P<zone>Z(?![a-z])|\+\d\d[:_]?\d\d(?!\d)|-[01]\d[:_]?[03]0(?!\d))?"
)
_DATES = (
    r"(?P<year>20\d\d)(?P<mark>[-_. ]?)(?P<month>\d\d|\d(?=\D))(?P=mark)(?P<day>\d\d|\d(?=\D))",
    r"(?P<month>\d\d?)(?P<mark>[-_.])(?P<day>\d\d?)(?P=mark)(?P<year>20\d\d|\d\d)(?!\d)",
    r"(?P<year>[123]\d)(?P<month>\d\d)(?P<day>\d\d)(?=[-_ T]\d{6}(?!\d))",
)
_STAMPS = [re.compile(rf"(?<!\d){date}{_TIME}", re.IGNORECASE) for date in _DATES]
_EPOCH = re.compile(r"(?<![\d.])(1[4-9]\d{8}|20[4-9]\d{7})\.?(\d{3})?(?!\d)")


def stamp_in(name: str, zone: tzinfo | None) -> tuple[float, bool] | None:
    """Seconds since the epoch, and whether it is given to the second. The month comes before the day if it can."""
    for found in (found for pattern in _STAMPS for found in pattern.finditer(name)):
        year, month, day, hour, minute = (int(found[part]) for part in ("year", "month", "day", "hour", "minute"))
        if found["half"]:
            hour = hour % 12 + 12 * (found["half"].lower() == "p")
        if month > 12 and found.start("month") == found.start():
            month, day = day, month
        try:
            own = datetime.strptime(found["zone"].upper().replace("_", ":"), "%z").tzinfo if found["zone"] else zone
            moment = datetime(2000 + year % 100, month, day, hour, minute, int(found["second"] or 0), tzinfo=own)
            return moment.timestamp() + float(found["part"] or 0), bool(found["second"])
        except (ValueError, OSError, OverflowError):
            continue
    epoch = _EPOCH.search(name)
    return (int(epoch[1]) + int(epoch[2] or 0) / 1000, True) if epoch else None
