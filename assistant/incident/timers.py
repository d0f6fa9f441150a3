"""What happens because time has passed. Deadlines are worked out from the state, so they survive a restart."""

from collections.abc import Callable, Iterator
from functools import partial

from assistant.incident import events as ev
from assistant.incident import rounds, wording
from assistant.incident.due import make_due
from assistant.incident.events import Priority
from assistant.incident.log import Log
from assistant.incident.state import State

EN_ROUTE_SECONDS = 300
"""After this a unit is expected anyway, since its "on scene" may have been missed."""
SETTLE_SECONDS = 120
"""A complete round closes by itself after this long without a change."""
WITHDRAWAL_SECONDS = 30
Deadline = tuple[float, Callable[[Log], None]]


def advance(log: Log, now: float) -> None:
    log.cause = None
    while due := [deadline for deadline in _deadlines(log.state) if deadline[0] <= now]:
        log.at, action = min(due, key=lambda deadline: deadline[0])
        action(log)
    log.at = log.spoken_from = now
    log.state.now = max(log.state.now, now)


def next_timed_par(state: State) -> float | None:
    policy, held = state.policy, state.marks.get("timed_pars", 0)
    first = policy.first_par_minutes or policy.par_every_minutes
    if not first or (held and not policy.par_every_minutes) or "first_on_scene" not in state.marks:
        return None
    return state.marks["first_on_scene"] + 60 * (first + held * policy.par_every_minutes)


def _deadlines(state: State) -> Iterator[Deadline]:
    policy = state.policy
    if current := state.round:
        if current.complete:
            yield current.changed + SETTLE_SECONDS, _settle
        for name, answer in current.answers.items():
            if answer.status in ("unreported", "unsure") and not answer.overdue:
                since = answer.asked if answer.basis != "none" else answer.at
                limits = [
                    since + policy.reply_seconds,
                    *(call + policy.second_call_seconds for call in answer.calls[1:2]),
                ]
                yield max(min(limits), answer.at), partial(_no_reply, name=name)
    if (at := next_timed_par(state)) is not None:
        yield at, _timed_par
    if policy.benchmark_minutes:
        yield 60 * policy.benchmark_minutes * (state.marks.get("benchmarks", 0) + 1), _benchmark
    if state.withdrawal and state.withdrawal[1] and state.marks.get("withdrawal_chased") != state.withdrawal[0]:
        yield state.withdrawal[0] + WITHDRAWAL_SECONDS, _chase_withdrawal
    for company in state.companies.values():
        if company.presence == "en_route":
            yield company.since + EN_ROUTE_SECONDS, partial(_presume_arrival, name=company.name)


def _settle(log: Log) -> None:
    log.add(ev.RoundClosed())


def _no_reply(log: Log, name: str) -> None:
    company = log.state.companies[name]
    clear = "clear " if log.state.rounds[-1].answers[name].status == "unsure" else ""
    rescue = " Send RIT, the rapid intervention team." if log.policy.no_reply_sends_rit else ""
    log.alert("no_reply", f"No {clear}reply from {name}. {wording.last_known(company)}{rescue}", name)


def _timed_par(log: Log) -> None:
    log.add(ev.Marked(name="timed_pars", value=log.state.marks.get("timed_pars", 0) + 1))
    make_due(log, f"{round((log.at - log.state.marks['first_on_scene']) / 60)} minutes on scene")


def _benchmark(log: Log) -> None:
    log.add(ev.Marked(name="benchmarks", value=log.state.marks.get("benchmarks", 0) + 1))
    log.note(f"Benchmark: {round(log.at / 60)} minutes.", Priority.PROMPT, "benchmark")


def _chase_withdrawal(log: Log) -> None:
    ordered, waiting = log.state.withdrawal or (0.0, ())
    log.add(ev.Marked(name="withdrawal_chased", value=ordered))
    log.alert("withdrawal_incomplete", f"The withdrawal is not acknowledged by {wording.listing(waiting)}.")


def _presume_arrival(log: Log, name: str) -> None:
    log.add(ev.UnitSet(name=name, presence="on_scene"))
    log.note(f"I have not heard {name} arrive, and will expect it from now on.", topic=f"presence {name}")
    if rounds.is_for_everyone(log):
        rounds.expect(log, name)
