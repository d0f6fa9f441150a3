"""Call signs as staffing systems, dispatch pages and secretaries write them."""

import re

from assistant.roster.callsign import CallSign, spell_out, words_of

_SHORT_FORMS = {
    "Engine": "en eg engn",
    "Ladder": "ld la ldr ladd",
    "Truck": "tr tru",
    "Tower": "to towr",
    "Rescue": "re rs rsq resq resc",
    "Heavy Rescue": "hr",
    "Squad": "squ",
    "Tanker": "tnk tkr tnkr tank",
    "Tender": "tn td tnd tend",
    "Medic": "md me",
    "Ambulance": "am",
    "Brush": "bru brs brsh",
    "Battalion": "bat btn",
    "Chief": "c ch chf",
    "Deputy": "dc dep",
    "Quint": "qt qu qnt",
    "Pumper": "p pmp",
    "Utility": "u ut util",
    "Wagon": "w wag",
    "Safety": "sfty saf so",
    "Dozer": "dz doz",
    "Hazmat": "hz haz",
}
TYPES = frozenset(kind.lower() for kind in _SHORT_FORMS)
_IN_FULL = {short: word for word, shorts in _SHORT_FORMS.items() for short in shorts.split()}
_SHORT_BUT_SAID = frozenset("car air aid ems rit ric atv utv van pod ic cat".split())
_DEPARTMENT = re.compile(
    r"\b(v?fd|v?fc|fpd|vfrs?|fire (department|dept|district|company|rescue)|dept|department)\b\.?", re.I
)
_NOT_APPARATUS = re.compile(
    r"(?i)^(station|sta|stn|house|hall|shift|platoon|group|totals?|page|date)\b|\b(shift|platoon)$"
)


def written_out(cell: str) -> str:
    """`EN-061 (ALS)` becomes `Engine 61`."""
    plain = re.sub(r"\(.*?\)|\[.*?\]|\*|(?<=\d)\s+[-\u2013]\s+[^\W\d].*", " ", cell).replace("#", " ").replace("_", " ")
    plain = re.sub(
        r"\b([A-Za-z]{1,4})\.?[- ]*(?=\d)", lambda found: f"{_IN_FULL.get(found[1].lower(), found[1])} ", plain
    )
    plain = " ".join(plain.split())
    return spell_out(plain) if words_of(plain) else plain


def looks_like_a_call_sign(cell: object) -> bool:
    text = str(cell or "")
    if len(text) > 80 or _NOT_APPARATUS.search(text.strip()):
        return False
    sign = CallSign.of(written_out(text))
    return (
        sign.number is not None and bool(sign.type) and len(sign.town) < 4 and sign.type[0] not in ("seat", "position")
    )


def is_a_heading(cell: object) -> bool:
    """Such as "Station 6" or "A Shift"."""
    return bool(_NOT_APPARATUS.search(str(cell).strip(" :")))


def town_of(agency: str) -> str:
    return " ".join(re.sub(r"(?i)\bvolunteer\b", " ", _DEPARTMENT.sub(" ", agency)).split())


def why_nobody_would_say(name: str) -> str | None:
    sign = CallSign.of(name)
    if _DEPARTMENT.search(name) and sign.number is None:
        return "it looks like a department"
    letters = [word for word in (*sign.town, *sign.type) if word.isalpha() and word not in _SHORT_BUT_SAID]
    short = [word for word in letters if not set(word) & set("aeiouy") or (len(word) < 4 and word in sign.type)]
    if short:
        return f"'{short[0].upper()}' is no short form that I know"
    return "it is too long" if len(sign.town) + len(sign.type) > 4 else None
