"""The tasks that an officer speaks of in plain words."""

import re

from assistant.roster.places import plain_words

_TASKS = {
    "attack": r"attack\w*|suppression|extinguish\w+|knock(ing|ed)? (it |the fire )?down|fighting (the )?fire|"
    r"(water|working|line) on the fire|hitting (it|the fire)|putting (it|the fire) out",
    "backup": r"back ?up|backing (\w+ ){0,2}up|2 line",
    "search": r"search|primary|secondary|looking for (victims|occupants)",
    "ventilation": r"ventilat\w+|cutting (\w+ )?(hole|roof)|opening (up )?the roof",
    "supply": r"supply\w*|pumping|shuttl\w+|hauling water|feeding",
    "exposure": r"exposures?|protecting",
    "utilities": r"utilit\w+|(shutting|securing|killing) (\w+ ){0,2}(gas|power|electric\w*)",
    "care": r"patients?|treat\w+|medical|triage|ems|cpr",
    "rit": r"rit|rapid intervention",
    "on deck": r"on deck",
    "safety": r"safety",
    "recon": r"recon|360|walk ?around",
    "overhaul": r"overhaul\w*|pulling (the )?ceilings?|mop(ping)? up|hot ?spots",
    "salvage": r"salvage|tarps?",
    "rest": r"rehab\w*|(changing|swapping) (\w+ )?(bottles|cylinders)|taking a break|resting",
}
_MAY_MEAN = {"opening up": {"ventilation", "overhaul"}, "standing by": {"on deck", "rit"}}
_PATTERNS = {task: re.compile(rf"\b({words})\b") for task, words in _TASKS.items()}


def tasks_in(text: str) -> frozenset[str]:
    said = " ".join(plain_words(text))
    return frozenset(task for task, words in _PATTERNS.items() if words.search(said))


def speaks_of(text: str, task: str) -> bool:
    loosely = (meant for words, tasks in _MAY_MEAN.items() if words in text.lower() for meant in tasks)
    return not tasks_in(task).isdisjoint({*tasks_in(text), *loosely})
