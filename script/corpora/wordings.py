"""The evaluation script: labelled sentences written apart from the grammar's templates.

Even-numbered wordings and the first roster are for tuning; the rest are for reporting.
"""

import random
from collections.abc import Iterator
from typing import Any

from assistant.words.numbers import say, spoken_forms

ROSTERS = {
    "tune": (
        "Engine 13,Engine 30,Engine 31,Engine 131,Ladder 14,Ladder 40,Truck 5,Truck 9,Quint 22,"
        "Medic 208,Brush 6,Rescue 1401"
    ),
    "report": (
        "Engine 17,Engine 70,Engine 71,Engine 171,Ladder 18,Ladder 80,Tower 2,Squad 25,Tanker 44,"
        "Medic 305,Rescue 9,Truck 2112"
    ),
}
STRANGERS = {
    "tune": "Engine 33,Engine 3,Engine 113,Ladder 4,Truck 59,Quint 2,Medic 28,Brush 60,Ladder 41,Squad 5",
    "report": "Engine 7,Engine 77,Engine 170,Ladder 8,Tower 20,Squad 29,Tanker 40,Medic 35,Rescue 5,Ladder 81",
}
PLACES = (
    "Division two,Division four,side bravo,side delta,second floor,third floor,attic,roof,"
    "basement,garage,mezzanine,sun room"
)
TASKS = (
    "fire attack,secondary search,ventilation,overhaul,water supply,exposure protection,backup "
    "line,salvage,shoring,forcible entry"
)
REPORTS = (
    "{u}, {p}, {t}, par {c}.",
    "{u}, {t}, {p}, par of {c}.",
    "{u} has par.",
    "{u} to command, we have par.",
    "Command, {u}, par {c}, {p}.",
    "{u} is par with {c}.",
    "{u}, all {c} accounted for.",
    "Command, this is {u}, all members accounted for, {p}.",
    "{u}, uh, {p}, we're par with {c}.",
    "{u} has a par of {c}, doing {t}.",
    "{u}, par {c}, one member missing.",
    "{u}, par of {c}, we're missing one.",
    "{u}, {c} firefighters accounted for.",
    "{u}, {p}, {t}, par {c}.",
    "I C from {u}, par {c}.",
    "{u} reporting par, {c} personnel, {p}.",
    "{u}, par {c}, minus one.",
    "{u}, we have a par of {c}, one unaccounted for.",
)
OTHERS = (
    "{u}, I need a par.",
    "{u}, what's your par?",
    "{u} doesn't have par yet.",
    "{u}, we do not have a par.",
    "{u} will have par in a minute.",
    "{u}, we're working on that par.",
    "{u}, all {c} occupants accounted for.",
    "{u}, both victims are accounted for.",
    "{u} driver is accounted for.",
    "{u}, if we have par we'll let you know.",
    "{u} has power to the building.",
    "{u} is parked on {p}.",
    "{u} has part of the roof open.",
    "{u}, we're on the far side with {c}.",
    "{u} responding with a par of {c}.",
    "Command copies, {u}, par {c}.",
    "{u}, we made a hole in the {p}.",
    "{u}, maybe {c} more lengths of hose.",
    "{u}, the residents have been evacuated.",
    "{u}, bring the fan down to the {p}.",
)
MAYDAYS = (
    "Mayday, mayday, mayday, {u}, {p}, we're cut off.",
    "Command from {u}, mayday, mayday, I fell through the floor.",
    "{u}, we have a firefighter down, {p}.",
    "Mayday, {u}, I'm stuck and out of air.",
)


def lines(split: str, count: int) -> Iterator[dict[str, Any]]:
    """Of every twenty: eleven reports, one from a unit off the roster, six look-alikes and two maydays."""
    rng = random.Random(f"{split}1")
    half = slice(split == "report", None, 2)
    for index in range(count):
        slot = index % 20
        kind = "par_report" if slot < 11 else "off_roster" if slot < 12 else "other" if slot < 18 else "mayday"
        wording = rng.choice({"other": OTHERS, "mayday": MAYDAYS}.get(kind, REPORTS)[half])
        unit = rng.choice((STRANGERS if kind == "off_roster" else ROSTERS)[split].split(","))
        kind_word, number = unit.split()
        forms = spoken_forms(int(number))
        crew = rng.randint(2, 6)
        spoken = f"{kind_word} {forms[0] if rng.random() < 0.75 else rng.choice(forms)}"
        yield {
            "id": f"c{index:04}",
            "say": wording.format(
                u=spoken, c=say(crew), p=rng.choice(PLACES.split(",")), t=rng.choice(TASKS.split(","))
            ),
            "kind": kind,
            "unit": unit,
            "count": crew if "{c}" in wording else None,
            "missing": int(any(word in wording for word in ("missing", "minus", "unaccounted"))),
        }
