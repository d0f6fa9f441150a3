"""Reconcile reports with the roster. `record` is the only way to a status."""

from dataclasses import replace

from assistant.incident import events as ev
from assistant.incident import rounds, wording
from assistant.incident.due import make_due
from assistant.incident.events import Basis, Priority, Status
from assistant.incident.hearsay import may_be_an_old_reply
from assistant.incident.log import Log
from assistant.incident.model import Company
from assistant.messages import kinds as m


def record(
    log: Log,
    name: str,
    status: Status,
    basis: Basis,
    count: int | None = None,
    reason: str | None = None,
    firm: bool = False,
) -> None:
    current = log.state.round
    in_round = bool(current and name in current.answers and log.spoken_from >= current.opened)
    log.add(
        ev.Answered(unit=name, status=status, basis=basis, count=count, reason=reason, in_round=in_round, firm=firm)
    )


def weigh(log: Log, company: Company, report: m.Tally, basis: Basis) -> None:
    """Give a unit the status that one report supports."""
    name, count = company.name, report.count
    expected = log.state.expected(name) or company.passport.crew
    if isinstance(report, m.CrewReport) and report.counts_them and count and not log.policy.count_outside:
        count -= min(report.at_apparatus, company.passport.outside + company.at_apparatus)
        report = replace(report, count=count)
    if expected and count == expected + company.at_apparatus and not log.policy.count_outside:
        expected = count  # it has counted its driver in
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
    elif basis == "read_back" and may_be_an_old_reply(log, company, count):
        log.note(f"A read-back does not settle {name}. Have them report again.", Priority.PROMPT, f"answer {name}")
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


def mark_short(log: Log, company: Company, report: m.Tally, basis: Basis) -> None:
    same = company.last.count == report.count or basis == "read_back"
    repeated = company.short and same and log.at - company.last.at < rounds.STALE_SECONDS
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
    log: Log,
    company: Company,
    reason: str,
    count: int | None = None,
    prompt: str | None = "Have them say again",
    firm: bool = False,
) -> None:
    if company.short:
        return
    answer = log.state.round.answers.get(company.name) if log.state.round else None
    if answer and answer.status == "accounted" and log.at - answer.at > rounds.LATE_SECONDS:
        # It was true then, and the round keeps it. The doubt still holds back an all-clear.
        log.add(
            ev.Answered(
                unit=company.name,
                status="unsure",
                basis="doubtful",
                count=count,
                reason=reason,
                in_round=False,
                firm=firm,
            )
        )
        return
    record(log, company.name, "unsure", "doubtful", count, reason, firm)
    if prompt and log.state.round and company.name in log.state.round.answers:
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


def from_nobody(log: Log, report: m.Tally) -> None:
    if report.missing:
        where = f" Location given: {report.location}." if report.location else ""
        who = (
            report.unit
            or (report.supervisor if isinstance(report, m.GroupReport) else None)
            or "Someone I could not identify"
        )
        log.alert(
            "missing_member",
            f"{who} {'may have reported' if report.doubt else 'reports'} a missing member.{where}",
            report.unit,
            bool(report.doubt),
        )
        make_due(log, "a missing member")
    elif log.state.round and log.state.round.outstanding and not isinstance(report, m.ReadBack):
        log.note(
            "A reply had no call sign that I could place. Have the last unit say again.", Priority.PROMPT, "nameless"
        )


def mention_guests(log: Log, name: str | None, report: m.Tally) -> None:
    if report.guests and not report.doubt:
        log.note(
            f"With {name or 'them'} from {report.guests_from or 'another crew'}: {report.guests}"
            ". That clears nobody else.",
            Priority.ALERT,
        )
