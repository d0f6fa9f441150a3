"""The sentences that the assistant says. None may read as a unit's report, in case the radio picks it up."""

import re
from collections.abc import Collection, Iterable, Sequence

from assistant.incident.events import Status
from assistant.incident.model import Answer, Company, Round
from assistant.incident.state import State
from assistant.words.numbers import spoken_forms

_MOST_NAMED = 8
_HEADINGS: dict[Status, str] = {"unreported": "Still unreported", "unsure": "Not sure of", "over": "Over their count"}


def listing(names: Sequence[str], most: int | None = None) -> str:
    if most and len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def clock(seconds: float) -> str:
    minutes, second = divmod(max(0, int(seconds)), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{second:02}" if minutes >= 60 else f"{minutes:02}:{second:02}"


def without_names(words: str, units: Iterable[str], keep_once: Collection[str] = ()) -> str:
    """A quotation with the call signs taken out that its sentence would otherwise say twice."""
    for unit in units:
        said = re.sub(r"\d+", lambda n: f"(?:{'|'.join([n[0], *spoken_forms(int(n[0]))])})", re.escape(unit.lower()))
        for found in list(re.finditer(rf"\b{said}\b ?", words))[unit in keep_once :][::-1]:
            words = words[: found.start()] + words[found.end() :]
    return words.strip()


def last_known(company: Company) -> str:
    return f"Last known location: {company.location}." if company.location else "Location not known."


def crew_names(company: Company) -> str:
    names = [member.name for member in company.passport.members if not member.outside]
    return f" Crew: {listing(names)}." if names else ""


def shortfall(name: str, answer: Answer, missing: int = 0) -> str:
    by = max(missing, (answer.expected or 0) - answer.count if answer.count is not None else 0)
    return f"{name} is short {by}" if by > 0 else f"{name} is short a member"


def round_summary(state: State, current: Round, most: int | None = _MOST_NAMED) -> str:
    """The worst news first."""
    late = {name for name in current.outstanding if state.has_since_reported(name, current)}
    shorts = dict.fromkeys(
        [*current.having("short"), *(company.name for company in state.companies.values() if company.short)]
    )
    shorts = {name: None for name in shorts if name not in late}
    parts = [f"{shortfall(name, current.answers.get(name, Answer()))}." for name in shorts]
    for status, label in _HEADINGS.items():
        if names := [name for name in current.having(status) if name not in {*shorts, *late}]:
            parts.append(f"{label}: {listing(names, most)}.")
    if not current.answers:
        return "A PAR is open, but no units are on the roster."
    if current.complete:
        parts.append(_all_clear(state, current))
    elif not parts:
        parts.append(f"It was not complete. Heard from or released since: {listing(sorted(late))}.")
    return " ".join(parts)


def _all_clear(state: State, current: Round) -> str:
    """A commander may hear only the first words, so an untraced loss or an outdated answer replaces the all-clear."""
    unasked = [company.name for company in state.on_scene() if not state.is_the_commander(company)]
    unasked = [name for name in unasked if name not in current.answers]
    coming = [company.name for company in state.companies.values() if company.presence == "en_route"]
    if state.unresolved("mayday"):
        text = "Those called have answered, but a mayday is still open."
    elif state.unresolved("concern"):
        text = "Those called have answered, but possible trouble was heard, and is not settled."
    elif state.unresolved("missing_member") and not any(company.short for company in state.companies.values()):
        text = "Those called have answered, but a missing member was reported, and I do not know whose."
    elif doubted := state.doubted_since(current):
        text = f"Those called have answered, but I am no longer sure of {listing(doubted, _MOST_NAMED)}."
    elif stale := [name for name, answer in current.answers.items() if state.is_overtaken(name, answer)]:
        text = f"Those called have answered, but not since a new PAR fell due: {listing(stale, _MOST_NAMED)}."
    elif state.has_no_roster:
        heard = (
            f"{len(current.answers)} units heard. They have" if len(current.answers) > 1 else "one unit heard. It has"
        )
        text = f"With no roster, I can speak only for the {heard} answered."
    elif unasked and current.everyone and state.policy.hazard_zone_only and not state.unresolved("missing_member"):
        text = "Those known to be in the hazard zone are accounted for."
    elif unasked or state.unresolved("missing_member"):
        text = "Those called are accounted for."
    else:
        whom = f"All {len(current.answers)} units on the board" if state.has_a_list else "All units"
        text = f"{whom} are accounted for.{' A new PAR is still due.' if state.unresolved('par_due') else ''}"
    if unasked:
        text += f" Not called: {listing(unasked, _MOST_NAMED)}."
    if coming:
        text += f" Not counted, as en route: {listing(coming)}."
    return text


def standing(state: State) -> str:
    """Who is outstanding now, for a commander who asks or a replay that ends."""
    if state.rounds:
        return ("" if state.round else "At the last PAR: ") + round_summary(state, state.rounds[-1], most=None)
    shorts = [f"{company.name} is short a member." for company in state.companies.values() if company.short]
    return " ".join([*shorts, "No PAR has been held."])
