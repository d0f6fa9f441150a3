"""A mayday from its call to its clearing. Talk about it adds to it; a fresh call from anyone else is a new one."""

from dataclasses import replace
from itertools import pairwise

from assistant.incident import answers, rounds, wording
from assistant.incident import events as ev
from assistant.incident.contact import radio_owner
from assistant.incident.events import Stage
from assistant.incident.log import Log
from assistant.incident.model import STAGES, Mayday
from assistant.incident.structure import crews_called
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import Voice
from assistant.roster.callsign import CHIEF_TYPES, CallSign
from assistant.roster.places import is_in_the_hazard_zone, same_place
from assistant.words.text import tokenise

_EXCHANGE_SECONDS = 45
"""So soon after the last word of a mayday, trouble told with no call sign is taken as more of it."""
_AFTERMATH_SECONDS = 120
"""So soon after its clearing, secondhand word of a mayday is still of that one."""


def caller(log: Log, message: m.Distress, hearing: Hearing) -> tuple[str | None, str]:
    """The unit, and the sentence that names it."""
    if message.unit:
        return message.unit, f"{message.unit}."
    owner = None if message.secondhand else radio_owner(log, hearing)
    if isinstance(message, m.Mayday) and message.follows and owner in (None, message.follows):
        return None, f"Unit not known. It came straight after {message.follows}."
    return owner, f"Probably {owner}, by radio ID." if owner else "Unit not known."


def call(log: Log, message: m.Mayday, hearing: Hearing) -> bool:
    """Returns whether it was news."""
    unit, _ = caller(log, message, hearing)
    message = replace(message, secondhand=False, by_the_word=True) if _tells_of_a_new_one(log, message) else message
    doubtful = bool(message.doubt)
    known = next((mayday for mayday in _likeliest_first(log, unit) if _is_the_same(log, mayday, message, unit)), None)
    if not known and _is_over(log, message):
        return False
    if not known:
        log.alert(message.kind, _announcement(log, message, hearing), unit, doubtful)
        _add(log, log.state.maydays[-1], "called", hearing)
    elif _is_news(known, message, unit):
        text, doubtful = _announcement(log, message, hearing), doubtful and known.alert.doubtful
        log.add(ev.Amended(alert=known.alert.entry, text=text, caller=unit, doubtful=doubtful))
    else:
        return False
    rounds.set_aside(log)
    for company in crews_called(log.state, message.unit):
        if doubtful:
            answers.mark_unsure(log, company, "it may have called a mayday", prompt=None)
        else:
            log.add(ev.UnitSet(name=company.name, location=message.location))
            answers.record(log, company.name, "short", "heard", reason="it called a mayday")
    return True


def _tells_of_a_new_one(log: Log, message: m.Mayday) -> bool:
    """Command or dispatch has heard a call that the assistant has not."""
    if not message.secondhand or not log.state.maydays or not message.just_heard:
        return False
    if not message.unit:
        return not log.state.open_maydays() and not message.refers_back
    ends = [mayday.alert.resolved for mayday in log.state.maydays if mayday.unit in (None, message.unit)]
    return all(end is not None and log.at - end >= _AFTERMATH_SECONDS for end in ends)


def _announcement(log: Log, message: m.Mayday, hearing: Hearing) -> str:
    unit, who = caller(log, message, hearing)
    company = log.state.companies.get(unit or "")
    where = wording.last_known(company) if company else None
    plight = ", ".join(filter(None, [message.member, message.trouble]))
    parts = [
        "Possible mayday." if message.doubt else "Mayday.",
        who,
        plight and f"{plight[0].upper()}{plight[1:]}.",
        f"Location given: {message.location}." if message.location else where,
        wording.crew_names(company).strip() if company and not message.member else None,
        _just_closed(log) if message.just_heard and not unit else None,
    ]
    return " ".join(filter(None, parts))


def _just_closed(log: Log) -> str | None:
    """ "The mayday is not cleared" names nobody, but the commander needs to know whose it may be."""
    last = log.state.maydays[-1] if log.state.maydays else None
    if not last or not last.unit or last.alert.resolved is None or log.at - last.alert.resolved >= _AFTERMATH_SECONDS:
        return None
    return f"The one just closed was from {', '.join(filter(None, [last.unit, last.location]))}."


def _likeliest_first(log: Log, unit: str | None) -> list[Mayday]:
    return sorted(reversed(log.state.open_maydays()), key=lambda mayday: not unit or mayday.unit != unit)


def _is_a_rescuer(log: Log, mayday: Mayday, unit: str | None) -> bool:
    team = log.state.companies.get(unit or "")
    return bool(team and (team.name in mayday.rescuers or team is log.state.holder(m.RIT) or team.assignment == m.RIT))


def _has_the_care_of(log: Log, mayday: Mayday, unit: str | None) -> bool:
    return _is_a_rescuer(log, mayday, unit) or not {"medic", "ambulance", "aid"}.isdisjoint(
        CallSign.of(unit or "").type
    )


def _is_elsewhere(mayday: Mayday, message: m.Mayday) -> bool:
    return bool(message.location and mayday.location and not same_place(message.location, mayday.location))


def _may_be_a_call(mayday: Mayday, message: m.Mayday) -> bool:
    """ "All units, mayday, third floor" passes on no call that came from the second."""
    return _is_elsewhere(mayday, message) and not message.refers_back and message.voice != Voice.COMMAND


def _is_the_same(log: Log, mayday: Mayday, message: m.Mayday, unit: str | None) -> bool:
    in_exchange = log.at - mayday.last_heard <= _EXCHANGE_SECONDS
    if message.another and not message.refers_back:
        return False
    both_named = message.member and mayday.member and not message.secondhand
    if both_named and (message.member == mayday.member or not message.of_another):
        return message.member == mayday.member and (not unit or mayday.unit in (None, unit))
    elsewhere = _is_elsewhere(mayday, message)
    if unit and (unit == mayday.unit or (not mayday.unit and in_exchange and (message.secondhand or not elsewhere))):
        return True
    if message.secondhand:
        return _is_a_rescuer(log, mayday, unit) if unit else not _may_be_a_call(mayday, message)
    if message.by_the_word:
        return False
    return (message.of_another and _is_a_rescuer(log, mayday, unit)) or (not unit and in_exchange)


def _is_over(log: Log, message: m.Mayday) -> bool:
    """Talk of a mayday matters only if the call itself went unheard."""
    earlier = (mayday for mayday in log.state.maydays if message.unit in (None, mayday.unit))
    ends = [
        mayday.alert.resolved or 0 for mayday in earlier if message.refers_back or not _is_elsewhere(mayday, message)
    ]
    return message.secondhand and any(message.refers_back or log.at - end < _AFTERMATH_SECONDS for end in ends)


def _is_news(mayday: Mayday, message: m.Mayday, unit: str | None) -> bool:
    """It names the caller at last, or is the caller calling again."""
    if not unit or mayday.unit not in (None, unit):
        return False
    surer = mayday.alert.doubtful and not message.doubt
    return not mayday.unit or surer or (message.by_the_word and not message.secondhand and not message.doubt)


def _names_its_member(mayday: Mayday, hearing: Hearing) -> bool:
    surname = tokenise(mayday.member or "").words[-1:]
    return any(
        word.removesuffix("s").removesuffix("'") in surname or (word,) == surname
        for word in tokenise(hearing.text).words
    )


def is_talk_of_one(log: Log, message: m.Concern, hearing: Hearing) -> bool:
    """Whether trouble is that of a mayday already known. A rescuer's own trouble is not."""
    for mayday in log.state.maydays:
        if mayday.alert.doubtful and mayday.alert.resolved is None and message.unit != mayday.unit:
            continue
        party = message.unit in (None, mayday.unit) or _is_a_rescuer(log, mayday, message.unit)
        ended = mayday.alert.resolved
        if ended is None:
            in_exchange = log.at - mayday.last_heard <= _EXCHANGE_SECONDS
            own = message.unit == mayday.unit if message.unit else in_exchange
            if own or (message.of_another and party) or _names_its_member(mayday, hearing):
                return True
        elif message.of_another and _names_its_member(mayday, hearing) and _has_the_care_of(log, mayday, message.unit):
            return True
    return False


def is_the_search(log: Log, report: m.Tally, hearing: Hearing) -> bool:
    """ "Still looking for the missing firefighter" is no loss from the rescuers' own crew."""
    words = tokenise(hearing.text).words
    if not report.missing or report.count is not None or {"my", "our", "us", "one"} & set(words):
        return False
    of_the_one_known = bool({("the", "missing"), ("the", "lost"), ("still", "missing")} & set(pairwise(words)))
    return any(
        report.unit != mayday.unit
        and (_names_its_member(mayday, hearing) or (of_the_one_known and _is_a_rescuer(log, mayday, report.unit)))
        for mayday in log.state.open_maydays()
    )


def follow(log: Log, hearing: Hearing) -> None:
    """Add the transmission to the timeline of the mayday that it is about, if any."""
    units = {message.unit for message in hearing.messages} - {None}
    open_ones = [mayday for mayday in log.state.open_maydays() if log.cause not in (s.evidence for s in mayday.steps)]
    named = [
        mayday
        for mayday in open_ones
        if mayday.unit in units or units.intersection(mayday.rescuers) or _names_its_member(mayday, hearing)
    ]
    if named:
        _add(log, named[-1], _stage(log, named[-1], hearing), hearing)
    elif open_ones and len(open_ones) == len(log.state.open_maydays()):
        mayday, about_it = open_ones[-1], any(isinstance(part, m.Mayday | m.Rescue) for part in hearing.messages)
        in_exchange = not units and log.at - mayday.last_heard <= _EXCHANGE_SECONDS / 3
        stage = _stage(log, mayday, hearing)
        if about_it or in_exchange or stage == "rescue sent":
            # With several open, talk that names none of them moves none of them on.
            _add(log, mayday, stage if len(open_ones) == 1 else "update", hearing)


def _stage(log: Log, mayday: Mayday, hearing: Hearing) -> Stage:
    stage: Stage = "update"
    for message in hearing.messages:
        if isinstance(message, m.Rescue):
            stage = next(stage for stage in STAGES if stage == message.progress)
        elif isinstance(message, m.Entering) and _is_a_rescuer(log, mayday, message.unit):
            stage = "rescue sent"
    sent = stage == "rescue sent" and hearing.message.unit not in (None, mayday.unit, *mayday.rescuers)
    if sent or (stage != "update" and STAGES.index(stage) > STAGES.index(mayday.stage)):
        return stage
    answers_it = hearing.message.voice == Voice.COMMAND and not hearing.message.doubt
    return "acknowledged" if answers_it and not mayday.alert.answered else "update"


def _add(log: Log, mayday: Mayday, stage: Stage, hearing: Hearing) -> None:
    unit = hearing.message.unit
    step = ev.MaydayStep(alert=mayday.alert.entry, stage=stage, words=hearing.text)
    facts: dict[str, str | None] = {}
    if stage in ("rescue sent", "located", "freed") and unit != mayday.unit:
        facts["rescuer"] = unit
    for message in hearing.messages if unit in (None, mayday.unit) else ():
        if isinstance(message, m.Mayday):
            facts |= {"member": mayday.member or message.member, "trouble": message.trouble}
        if isinstance(message, m.Mayday | m.Concern) and (
            stage != "removed" or is_in_the_hazard_zone(message.location)
        ):
            facts["location"] = message.location
        if isinstance(message, m.Air):
            facts["air"] = message.level
    log.add(step.model_copy(update=facts))


def cleared(log: Log, message: m.MaydayCleared, hearing: Hearing) -> None:
    """With several open, it must say whose."""
    calls = log.state.open_maydays()
    theirs = [mayday for mayday in calls if not message.whose or mayday.unit in (None, message.unit)]
    by_member = [mayday for mayday in theirs if _names_its_member(mayday, hearing)]
    named = by_member or [mayday for mayday in calls if message.unit and mayday.unit == message.unit]
    sure = [mayday for mayday in calls if mayday.unit or not mayday.alert.doubtful]
    if message.doubt:
        return
    meant = named or (calls if len(sure) < 2 and not _is_of_another(log, message, calls) else [])
    for mayday in meant if len({mayday.member for mayday in meant} - {None}) < 2 else ():
        close(log, mayday, hearing.text)
        log.note(f"I have closed the mayday{f' of {mayday.unit}' if mayday.unit else ''}.", ev.Priority.MISSING)
    if still := log.state.open_maydays():
        names = wording.listing(list(dict.fromkeys(mayday.unit or "a unit not known" for mayday in still)))
        log.note(f"A mayday is still open for {names}.", ev.Priority.MISSING)


def _is_of_another(log: Log, message: m.MaydayCleared, calls: list[Mayday]) -> bool:
    """It may repeat the clearing of an earlier mayday, or be addressed to a unit whose call went unheard."""
    ended = [mayday for mayday in log.state.maydays if mayday.alert.resolved is not None]
    echoes = any(
        message.unit == mayday.unit if message.unit else log.at - (mayday.alert.resolved or 0) < _AFTERMATH_SECONDS
        for mayday in ended
        if any(call.alert.at <= (mayday.alert.resolved or 0) for call in calls)
    )
    return echoes or ((message.whose or _is_a_bystander(log, message, calls)) and any(call.unit for call in calls))


def _is_a_bystander(log: Log, message: m.MaydayCleared, calls: list[Mayday]) -> bool:
    """A crew with no part in the rescue may be taking back a call of its own."""
    company = log.state.companies.get(message.unit or "")
    if not company or message.voice == Voice.COMMAND or company is log.state.holder(m.COMMAND):
        return False
    is_a_chief = not CHIEF_TYPES.isdisjoint(CallSign.of(company.name).type)
    return not is_a_chief and not any(_is_a_rescuer(log, call, company.name) for call in calls)


def close(log: Log, mayday: Mayday, words: str) -> None:
    log.add(ev.MaydayStep(alert=mayday.alert.entry, stage="cleared", words=words))
    log.add(ev.Settled(alert=mayday.alert.entry))
