"""Who in a staffing table is on duty at a given moment."""

import re
from contextlib import suppress
from datetime import datetime, time

_TIME = r"(\d{1,2}):?(\d\d)?(?::\d\d)? ?([ap])?\.?m?\.?"
_RANGE = re.compile(rf"(?i)\b{_TIME} ?(?:-|\u2013|to) ?{_TIME}(?!\w)")
_OFF = re.compile(
    r"(?i)\b(off|sick|leave|vac|vacation|pto|holiday|kelly|fmla|injured|comp|absent|false|no|light duty|sl|al|vl)\b"
)
_NOBODY = re.compile(r"(?i)[\W_]*(vacant|open|none|n/?a|tbd|tba|empty|unfilled|unstaffed|oos|out of service|x)?[\W_]*")


def is_off(status: object) -> bool:
    return bool(_OFF.search(str(status)))


def is_nobody(cell: object) -> bool:
    return bool(_NOBODY.fullmatch(str(cell)))


def _time(hour: str, minute: str | None, half: str | None) -> time:
    return time(int(hour) % 12 + 12 * (half.lower() == "p") if half else int(hour) % 24, int(minute or 0))


def _between(start: time, end: time, now: time) -> bool:
    return start <= now < end if start < end else not end <= now < start


def within_hours(text: str, now: datetime) -> bool | None:
    """For a range such as 0700-1900 anywhere in the text. None if it holds none."""
    if found := _RANGE.search(text):
        with suppress(ValueError):
            return _between(_time(*found.groups()[:3]), _time(*found.groups()[3:]), now.time())
    return None


def without_hours(text: str) -> str:
    return " ".join(re.sub(r"\(\s*\)", "", _RANGE.sub("", text)).split())


def moment_of(cell: object) -> datetime | time | None:
    if isinstance(cell, datetime | time):
        return cell.replace(tzinfo=None)
    text = str(cell).strip()
    with suppress(ValueError):
        if found := re.fullmatch(_TIME, text.zfill(4) if text.isdigit() and len(text) == 3 else text, re.IGNORECASE):
            return _time(*found.groups())
        if found := re.fullmatch(rf"(\d\d?)/(\d\d?)/(\d{{4}}|\d\d),? {_TIME}", text, re.IGNORECASE):
            day = datetime(int(found[3]) % 100 + 2000, int(found[1]), int(found[2]))
            return datetime.combine(day, _time(*found.groups()[3:]))
        return datetime.fromisoformat(text).replace(tzinfo=None)
    return None


def within(start: datetime | time, end: datetime | time, now: datetime) -> bool:
    if isinstance(start, datetime) and isinstance(end, datetime):
        return start <= now < end
    start, end = (moment.time() if isinstance(moment, datetime) else moment for moment in (start, end))
    return _between(start, end, now.time())
