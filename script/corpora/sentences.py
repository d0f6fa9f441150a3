"""Sentences for training, drawn from the grammar and from prose. Needs Debian's fortunes and wamerican."""

import random
import re
from functools import cache
from pathlib import Path

from assistant.grammar import template
from assistant.grammar.book import ROSTER_RULES, load_book
from assistant.words.numbers import is_number, say, spoken_forms

BOOK = load_book()
RULES = BOOK.rules | {name: template.Choice(()) for name in ROSTER_RULES}
SOUND_ALIKES = {
    "par": ["power", "part", "parked", "park", "far", "bar", "car", "pair", "parts", "tar", "apart", "hard"],
    "mayday": ["may need", "made a", "maybe", "monday", "payday", "lady", "baby", "today", "midday", "eighty"],
}
COMMON_TYPES = [
    "engine",
    "engine",
    "engine",
    "engine",
    "ladder",
    "ladder",
    "truck",
    "truck",
    "rescue",
    "medic",
    "squad",
    "tender",
    "tower",
    "tanker",
    "quint",
    "brush",
]
REPORT_SHAPES = (
    "location task count", "location task count", "task location count", "count", "count location",
    "count location task",
    "location count", "claim", "claim location", "location task claim", "claim staffing", "claim staffing location",
    "count missing", "location count missing", "claim missing", "missing", "missing location", "count breakdown",
    "count correction count", "count none_missing", "count guests", "count outside", "count task", "count filler",
)  # fmt: skip
LOOK_ALIKES = [
    "request",
    "request",
    "request",
    "par",
    "no_par",
    "no_par",
    "promise",
    "promise",
    "talk",
    "talk",
    "talk",
    "en_route",
    "on_scene",
]


EVENTS = """
on_scene on_scene en_route staging entering exiting rehab withdrawing assign transfer relieve release in_service
split all_clear patient_found accountability_level hazard hazard defensive defensive under_control withdraw evacuate
emergency_traffic possible_mayday par_complete request excepted covering self_only copy answering stood_down
""".split()
THINGS = """
saw fan hose line nozzle ladder bar axe hook camera light bottle tarp rope stretcher monitor pump hydrant meter door
window wall ceiling floor roof stairs smoke fire water gas power car truck driveway fence power pole panel sprinkler
standpipe attic basement garage kitchen victim patient occupant homeowner dog ambulance police cord generator
"""
VERBS = """
bring get grab take move check open close shut charge pull cut send find watch hold stretch throw force secure
search vent park drop flow hit use need want see lost found made have
"""
CHATTER = (
    "[we|i|they|we'll|we're going to|can you|please|let's|don't|we can't|i didn't|somebody] <verb> (the|a|"
    "another|that|your) <thing> [[up|down|around|over|back|out] (to|from|in|on|behind|by) the <room>]",
    "(the|that|our) <thing> (is|was|isn't|looks) (hot|open|closed|locked|blocked|clear|off|on|down|gone|"
    "empty|fine|bad|soft|heavy|ready|coming|secured|out|getting worse)",
    "(where is|how is|who has|do you have|is there|we have no|there is no|there's) (the|a|any) <thing>",
    "(all|both|two|three|four) (the|of the|) (occupants|residents|victims|patients|tools|kids|employees) "
    "[are] (out|accounted for|missing|outside|safe)",
    "[i think|maybe|if|when|once|not sure if|let me know if] (we|you|they) (have|had|will have|should have|"
    "don't have|almost have) (par|power|water|part of it|a patient)",
    "(ten four|copy that|negative|affirmative|stand by|go ahead|say again|i'll be there in a minute|show me "
    "out at|he is going|she said|be on the lookout) [north|south|main street|the house|<number>]",
    "(is|are|we're) (parked|backing up|heading|waiting|sitting|set up|stuck) (at|on|by|behind) the <room>",
)


@cache
def dictionary() -> list[str]:
    return [
        word.lower()
        for word in Path("/usr/share/dict/words").read_text().split()
        if re.fullmatch("[A-Za-z]{3,9}", word)
    ]


@cache
def prose() -> list[str]:
    books = (
        "people",
        "work",
        "wisdom",
        "literature",
        "science",
        "food",
        "sports",
        "medicine",
        "law",
        "kids",
        "news",
        "pets",
    )
    text = " ".join(Path("/usr/share/games/fortunes", name).read_text(errors="replace") for name in books)
    sentences = (" ".join(part.split()) for part in re.split(r"[.?!%;:]", text))
    return [
        line.lower() for line in sentences if re.fullmatch(r"[A-Za-z]+('[a-z]+)?(,? [A-Za-z]+('[a-z]+)?){2,11}", line)
    ]


def number(rng: random.Random) -> str:
    low, high = rng.choices([(1, 9), (10, 19), (20, 99), (100, 999), (1000, 9999)], [22, 14, 38, 16, 10])[0]
    value = rng.randint(low, high)
    forms = spoken_forms(value // 10 * 10 if value >= 20 and rng.random() < 0.2 else value)
    return forms[0] if rng.random() < 0.75 else rng.choice(forms)


def call_sign(rng: random.Random) -> str:
    kind = rng.choices([rng.choice(COMMON_TYPES), rule("<type>", rng), rng.choice(dictionary())], [75, 21, 4])[0]
    town = rng.choice(dictionary()) + rng.choice(["", "", "field", "ville", "wood"]) if rng.random() < 0.05 else ""
    part = rng.choice(["alpha", "bravo"]) if rng.random() < 0.02 else ""
    return f"{town} {kind} {number(rng)} {part}".strip()


def rule(text: str, rng: random.Random) -> str:
    return " ".join(template.sample(template.parse(text), RULES, rng, {}))


def phrase(tag: str, rng: random.Random, table: dict[str, list[template.Node]] = BOOK.phrases) -> str:
    count = say(rng.randint(1, 8) if rng.random() < 0.95 else rng.randint(9, 20))
    slots = {
        "unit": call_sign(rng),
        "number": number(rng),
        "count": count,
        "small": say(rng.randint(1, 6)),
        "par": "par",
    }
    slots |= {
        "roster_member": rng.choice(dictionary()),
        "level": say(rng.randint(1, 6)),
        "missing": rng.choice(["one"] * 3 + ["two", "a"]),
    }
    if tag in ("location", "task") and rng.random() < 0.12:
        return " ".join(rng.choices(dictionary(), k=rng.randint(1, 2)))
    if rng.random() < 0.55:
        plain = {
            "location": rng.choice([f"division {slots['level']}", rule("side <letter>", rng), rule("<place>", rng)]),
            "task": rule("<task>", rng),
            "count": rule(f"(par|par|par|par|par of|has par with|we have a par of) {count}", rng),
            "claim": rule("has par|has par|we have par|is par|all accounted for", rng),
        }
        if tag in plain:
            return plain[tag]
    # The shorter of two samples: people leave out most optional words.
    node = rng.choice([node for node in table[tag] if template.sayable(node, RULES, slots)])
    return " ".join(min((template.sample(node, RULES, rng, slots) for _ in range(2)), key=len))


def opening(rng: random.Random) -> str:
    forms = [
        "{}",
        "command from {}",
        "{} to command",
        "command, {}",
        "command, this is {}",
        "i c from {}",
        "{} from command",
        "command copies, {}",
        "",
    ]
    who = call_sign(rng) if rng.random() < 0.93 else rng.choice([number(rng), rule("division <digit>", rng)])
    return rng.choices(forms, [58, 10, 7, 5, 3, 2, 4, 3, 8])[0].format(who)


def clauses(rng: random.Random) -> list[str]:
    kind = rng.choices(
        ["report", "alike", "any", "distress", "bare", "order", "prose", "mixed", "words"],
        [38, 10, 13, 6, 8, 3, 11, 6, 5],
    )[0]
    if kind == "report":
        return [opening(rng), *(phrase(tag, rng) for tag in rng.choice(REPORT_SHAPES).split())]
    if kind == "alike":
        return [opening(rng) if rng.random() < 0.8 else phrase("everyone", rng), phrase(rng.choice(LOOK_ALIKES), rng)]
    if kind == "any":
        return [opening(rng), *(phrase(tag, rng) for tag in rng.sample(list(BOOK.phrases), rng.randint(1, 2)))]
    if kind == "distress":
        calls = [
            rng.choice(["mayday"] * 6 + ["firefighter down"] * 3 + ["evacuate", "emergency traffic"])
        ] * rng.randint(1, 3)
        parts = [
            rng.choice([", ", " "]).join(calls),
            opening(rng),
            phrase(rng.choice(["location", "possible_mayday", "talk"]), rng),
        ]
        return parts if rng.random() < 0.6 else rng.sample(parts, 3)
    if kind == "bare":
        return [
            rng.choice(
                [
                    number(rng),
                    call_sign(rng),
                    call_sign(rng),
                    phrase("answering", rng),
                    rule("par [<digit>]|<figure>", rng),
                ]
            )
        ]
    if kind == "order":
        return [
            rng.choice(["computer", "computer", rng.choice(dictionary())]),
            phrase(rng.choice(list(BOOK.commands)), rng, BOOK.commands),
        ]
    if kind == "words":
        return [" ".join(rng.choices(dictionary(), k=rng.randint(1, 5)))]
    return [opening(rng) if kind == "mixed" else "", rng.choice(prose())]


def broad_clauses(rng: random.Random) -> list[str]:
    town = rule(
        "(north|south|east|west|green|spring|fair|oak|lake|mill|river|red|new|maple|clay) (field|wood|"
        "ville|view|dale|port|side|ford|town)",
        rng,
    )
    who = rng.choices(
        [opening(rng), phrase("everyone", rng), "", f"{town.replace(' ', '')} {call_sign(rng)}"], [60, 10, 22, 8]
    )[0]
    kind = rng.choices(["event", "chatter", "prose"], [45, 35, 20])[0]
    if kind == "event":
        return [
            who,
            phrase(rng.choice(EVENTS), rng),
            *(phrase(tag, rng) for tag in rng.choice(["", "", "staffing", "location"]).split()),
        ]
    words = {"thing": rng.choice(THINGS.split()), "verb": rng.choice(VERBS.split())}
    chatter = " ".join(template.sample(template.parse(rng.choice(CHATTER)), RULES, rng, words))
    return [who, chatter] if kind == "chatter" else [rng.choice(prose())]


def sentence(rng: random.Random, broad: bool) -> str:
    parts = [part for part in (broad_clauses if broad else clauses)(rng) if part]
    if rng.random() < 0.05:
        parts.insert(rng.randrange(len(parts) + 1), rule("uh|um|okay|yeah|not|no|negative|maybe", rng))
    text = parts[0]
    for part in parts[1:]:
        runs_on = part.split()[0] in ("has", "is", "does", "doesn't", "with", "reports") or rng.random() < 0.15
        text += (" " if runs_on and not is_number(part.split()[0]) else ", ") + part
    for word, others in SOUND_ALIKES.items():
        if rng.random() < 0.08:
            text = re.sub(rf"\b{word}\b", rng.choice(others), text)
    return text


def few_words(rng: random.Random) -> str:
    """A word or two, which sound unlike the same words in a sentence."""
    stock = rule("par|mayday|copy|go ahead|negative|affirmative|yes|no", rng)
    return rng.choices([number(rng), call_sign(rng), rng.choice(dictionary()), stock], [45, 25, 15, 15])[0]


def teen_or_ty(rng: random.Random) -> str:
    """A short call with "fifteen", "fifty" or "fifty one" in it, before any kind of word."""
    digit = rng.choice([3, 4, 5, 5, 5, 6, 6, 7, 8, 9])
    value = rng.choices([10 + digit, 10 * digit, 10 * digit + rng.choice([1, 1, 2, 8, 9])], [47, 41, 12])[0]
    who = f"{rng.choice([*COMMON_TYPES, 'medic', 'medic'])} {say(value + 100 * (rng.random() < 0.06))}"
    rest = " ".join(phrase(rng.choice(["location", "location", "task", "count", "count", "claim"]), rng).split()[:4])
    forms = {f"{who}, {rest}": 6, f"{who} {rest}": 1, f"{who} has par": 1, f"{who} to command": 1}
    forms |= {f"command from {who}, {rest}": 1, f"command, {who}": 1}
    return rng.choices(list(forms), list(forms.values()))[0]
