"""Reconcile reports with the roster. `record` is the only way to a status."""

from dataclasses import replace

from assistant.grammar.hearing import Hearing
from assistant.grammar.message import Kind, Mention, Message
from assistant.incident import events as ev
from assistant.incident import rounds, wording
from assistant.incident.contact import attribute, recent_contact
from assistant.incident.due import make_due
from assistant.incident.events import Basis, Priority, Status
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.incident.structure import has_left_division, units_under
from assistant.roster.callsign import parent_of


def record(
    log: Log, name: str, status: Status, basis: Basis, count: int | None = None, reason: str | None = None
) -> None:
    current = log.state.round
    in_round = bool(current and name in current.answers and log.spoken_from >= current.opened)
    log.add(ev.Answered(unit=name, status=status, basis=basis, count=count, reason=reason, in_round=in_round))


def weigh(log: Log, company: Company, report: Message, basis: Basis) -> None:
    """Give a unit the status that one report supports."""
    name, count = company.name, report.count
    expected = log.state.expected(name) or company.passport.crew
    low = count is not None and count < (expected or 1)
    doubt = report.doubt or (
        "it gave no count" if count is None and "count" in log.policy.report_needs and basis != "confirmed" else None
    )
    if report.missing or (low and not doubt):
        mark_short(log, company, report, basis)
    elif company.short and (doubt or basis == "read_back"):
        log.note(
            f"{name} is still short, until it reports clearly or you confirm it.", Priority.PROMPT, f"answer {name}"
        )
    elif doubt:
        mark_unsure(log, company, doubt, count)
    elif count is not None and expected is not None and count > expected:
        record(log, name, "over", basis, count)
        log.note(
            f"{name} is over by {count - expected}. Someone else's member may be with them.",
            Priority.ALERT,
            f"answer {name}",
        )
        _point_out_swaps(log, name)
    else:
        if expected is None and count:
            log.add(ev.UnitSet(name=name, passport=company.passport.model_copy(update={"crew": count})))
            log.note(f"{name} had no crew size. I will expect {count}.")
        was_short = company.short
        record(log, name, "accounted", basis, count)
        log.note(
            f"{name} is no longer short." if was_short else f"Heard {name}.",
            Priority.NEWS if was_short else Priority.DETAIL,
            f"answer {name}",
        )


def mark_short(log: Log, company: Company, report: Message, basis: Basis) -> None:
    repeated = company.short and company.last.count == report.count and log.at - company.last.at < rounds.STALE_SECONDS
    record(log, company.name, "short", "doubtful" if report.doubt else basis, report.count, report.doubt)
    if not repeated:
        text = (
            f"{wording.shortfall(company.name, company.last, report.missing)}. "
            f"{wording.last_known(company)}{wording.crew_names(company)}"
        )
        log.alert(
            "missing_member",
            ("Possible missing member. " if report.doubt else "") + text,
            company.name,
            bool(report.doubt),
        )
        make_due(log, "a missing member")
    _point_out_swaps(log, company.name)


def mark_unsure(
    log: Log, company: Company, reason: str, count: int | None = None, prompt: str = "Have them say again"
) -> None:
    if company.short:
        return
    record(log, company.name, "unsure", "doubtful", count, reason)
    if log.state.round and company.name in log.state.round.answers:
        why = " It gave no count." if reason == "it gave no count" else ""
        why += " It may be short." if count is not None and count < (log.state.expected(company.name) or 0) else ""
        log.note(f"Not sure of {company.name}.{why} {prompt}.", Priority.PROMPT, f"answer {company.name}")


def _point_out_swaps(log: Log, name: str) -> None:
    answers = log.state.round.answers if log.state.round else {}
    surplus = {
        unit: a.count - a.expected
        for unit, a in answers.items()
        if a.status in ("short", "over") and a.count is not None and a.expected
    }
    for other, difference in surplus.items():
        if difference and difference == -surplus.get(name, 0):
            short, over = (other, name) if difference < 0 else (name, other)
            text = (
                f"{short} is short {abs(difference)} and {over} is over by as many. They may be "
                "together. Check by name."
            )
            log.alert("count_swap", text, short)


def take_report(log: Log, message: Message, hearing: Hearing) -> None:
    report = attribute(log, message, hearing)
    name, companies = report.unit, log.state.companies
    if not name:
        _from_nobody(log, report)
    elif (name not in companies or companies[name].presence == "split") and units_under(log.state, name):
        doubt = report.doubt or ("its supervisor does not have PAR yet" if report.kind == Kind.NO_PAR else None)
        take_group_report(log, replace(report, unit=None, supervisor=name, everyone=True, doubt=doubt), hearing)
    elif name in companies:
        _from_unit(log, companies[name], report)
    elif (parent := parent_of(name)) in companies:
        part = replace(report, count=None, doubt=f"only {name} answered, and the crew is not split on the roster")
        weigh(log, companies[parent], part, "heard")
    else:
        if not report.doubt:
            log.alert("unknown_unit", f"{name} answered, but is not on the roster.", name)
        if report.doubt or report.missing:
            _from_nobody(log, report)
    log.add(ev.Contacted(unit=name if name in companies else None, link="reported"))


def _from_nobody(log: Log, report: Message) -> None:
    if report.missing:
        where = f" Location given: {report.location}." if report.location else ""
        who = report.unit or report.supervisor or "Someone I could not identify"
        log.alert(
            "missing_member",
            f"{who} {'may have reported' if report.doubt else 'reports'} a missing member.{where}",
            report.unit,
            bool(report.doubt),
        )
        make_due(log, "a missing member")
    elif log.state.round and report.kind != Kind.READ_BACK:
        log.note(
            "A reply had no call sign that I could place. Have the last unit say again.", Priority.PROMPT, "nameless"
        )


def _from_unit(log: Log, company: Company, report: Message) -> None:
    name = company.name
    if not report.doubt and report.kind != Kind.NO_PAR:
        arrived = company.presence == "en_route"
        if arrived or report.location or report.assignment:
            log.add(
                ev.UnitSet(
                    name=name,
                    location=report.location,
                    assignment=report.assignment,
                    presence="on_scene" if arrived else None,
                )
            )
        if arrived and rounds.is_for_everyone(log):
            rounds.expect(log, name)
    if report.kind == Kind.NO_PAR:
        mark_unsure(log, company, "it does not have PAR yet", prompt="They have not finished counting")
        return
    if (
        report.kind == Kind.READ_BACK
        and report.doubt
        and not report.missing
        and company.last.status == "accounted"
        and report.count in (None, company.last.count)
    ):
        return  # an unclear echo of what the unit itself said adds nothing
    weigh(log, company, report, "read_back" if report.kind == Kind.READ_BACK else "heard")
    _mention_guests(log, name, report)
    lacking = [field for field in log.policy.report_needs if field != "count" and not getattr(report, field)]
    if lacking and company.last.status == "accounted" and report.kind == Kind.PAR_REPORT:
        log.note(f"{name} gave no {' or '.join(lacking)}.", topic=f"fields {name}")


def _mention_guests(log: Log, name: str | None, report: Message) -> None:
    if report.guests and not report.doubt:
        log.note(
            f"With {name or 'them'} from {report.guests_from or 'another crew'}: {report.guests}"
            ". That clears nobody else.",
            Priority.ALERT,
        )


def take_group_report(log: Log, report: Message, hearing: Hearing) -> None:
    contact = recent_contact(log)
    if not report.mentions and contact and contact.link != "reported" and (report.count is not None or report.missing):
        # "Division 2, PAR 3" just after a hail is that company giving its location.
        take_report(log, replace(report, kind=Kind.PAR_REPORT, supervisor=None), hearing)
        return
    named = _named_units(log, report)
    unnamed = (
        [unit for unit in units_under(log.state, report.supervisor or "") if unit.name not in named]
        if report.everyone
        else []
    )
    unnamed = [unit for unit in unnamed if not has_left_division(unit)]
    cleared = [*unnamed, *(log.state.companies[name] for name, mention in named.items() if mention.cleared)]
    doubt = report.doubt or _doubt_in_total(log, report, cleared)
    if report.missing or (doubt and not report.doubt and (report.count or 0) < _total(log, cleared)):
        _from_nobody(log, replace(report, missing=report.missing or 1))
    elif not named and not unnamed and log.state.round:
        log.note(
            f"{report.supervisor or 'A supervisor'} answered, but has no units on the roster. "
            "Have them name their units.",
            Priority.PROMPT,
        )
    for name, mention in named.items():
        company = log.state.companies[name]
        if mention.location and not doubt:
            log.add(ev.UnitSet(name=name, location=mention.location))
        if mention.cleared or mention.missing:
            own = Message(
                Kind.PAR_REPORT,
                name,
                count=mention.count,
                missing=mention.missing,
                doubt=None if mention.missing else doubt,
            )
            weigh(log, company, own, "read_back" if report.voice == "command" else "supervisor")
        elif company.last.status == "accounted":
            mark_unsure(log, company, "its supervisor left it out", prompt="Its supervisor left it out")
    for company in unnamed:
        vague = "its supervisor did not name it" if log.policy.supervisors_name_units else None
        if company.short or (company.last.status == "accounted" and not doubt and _answered_this_round(log, company)):
            continue
        share = log.state.expected(company.name) if report.count is not None and not doubt else None
        weigh(log, company, Message(Kind.PAR_REPORT, company.name, count=share, doubt=doubt or vague), "supervisor")
    _mention_guests(log, report.supervisor, report)
    log.add(ev.Contacted(unit=None))


def _answered_this_round(log: Log, company: Company) -> bool:
    stale = log.state.due_since(company.last)
    return bool(log.state.round and log.state.round.answers.get(company.name) is company.last and not stale)


def _named_units(log: Log, report: Message) -> dict[str, Mention]:
    """A branch may name its divisions; each then stands for its units, as in an unnamed report."""
    named = {}
    for mention in report.mentions:
        under = units_under(log.state, mention.unit)
        if mention.unit in log.state.companies and not under:
            named[mention.unit] = mention
        elif under:
            plain = (
                mention.cleared
                and mention.count is None
                and not mention.missing
                and not log.policy.supervisors_name_units
            )
            named |= {
                unit.name: Mention(unit.name, plain and not unit.short and not has_left_division(unit))
                for unit in under
            }
        elif not report.doubt:
            log.alert("unknown_unit", f"{mention.unit} was reported, but is not on the roster.", mention.unit)
        if mention.missing and (under or mention.unit not in log.state.companies):
            _from_nobody(
                log, Message(Kind.PAR_REPORT, mention.unit, missing=mention.missing, location=mention.location)
            )
    return named


def _total(log: Log, companies: list[Company]) -> int:
    return sum(log.state.expected(company.name) or 0 for company in companies)


def _doubt_in_total(log: Log, report: Message, cleared: list[Company]) -> str | None:
    if report.missing:
        return "its supervisor has someone missing, and did not say whose"
    if report.count is not None and report.count != _total(log, cleared):
        return f"its supervisor counted {report.count}, and {_total(log, cleared)} were expected"
    return None
