"""What happens because time has passed. Deadlines are worked out from the state, so they survive a restart."""

from collections.abc import Callable, Iterator
from functools import partial

from assistant.incident import events as ev
from assistant.incident import rounds, wording, work
from assistant.incident.due import make_due
from assistant.incident.events import Priority
from assistant.incident.log import Log
from assistant.incident.state import State

EN_ROUTE_SECONDS = 300
"""After this a unit is expected anyway, since its "on scene" may have been missed."""
SETTLE_SECONDS = 120
"""A complete round closes by itself after this long without a change."""
SAY_AGAIN_SECONDS = 30
"""A unit whose answer was unclear has at least this long to repeat it."""
WITHDRAWAL_SECONDS = 30
Deadline = tuple[float, Callable[[Log], None]]


def advance(log: Log, now: float) -> None:
    log.cause = None
    while due := [deadline for deadline in _deadlines(log.state) if deadline[0] <= now]:
        at, action = min(due, key=lambda deadline: deadline[0])
        log.at = max(at, log.state.now)  # a timer that a mayday held up is entered when it fires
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
            yield current.changed + SETTLE_SECONDS, rounds.finish
        rescue = state.rescue_in_hand(state.now)
        # Crews keep off the air during a mayday, so their silence then says nothing.
        for name, answer in () if rescue and rescue.alert.entry > current.entry else current.answers.items():
            if answer.status in ("unreported", "unsure") and not answer.overdue:
                since = answer.asked if answer.basis != "none" else answer.at
                limits = [
                    since + policy.reply_seconds,
                    *(call + policy.second_call_seconds for call in answer.calls[1:2]),
                ]
                at = max(min(limits), answer.at + (SAY_AGAIN_SECONDS if answer.basis == "doubtful" else 0))
                last = at if current.closed is None else current.closed + rounds.LATE_SECONDS
                yield min(at, last), partial(_no_reply, name=name)
        if current.closed is not None:
            yield current.closed + rounds.LATE_SECONDS, rounds.finish
    if (timed := next_timed_par(state)) is not None:
        yield timed, _timed_par
    if policy.benchmark_minutes:
        yield 60 * policy.benchmark_minutes * (state.marks.get("benchmarks", 0) + 1), _benchmark
    if state.withdrawal and state.withdrawal[1] and state.marks.get("withdrawal_chased") != state.withdrawal[0]:
        yield state.withdrawal[0] + WITHDRAWAL_SECONDS, _chase_withdrawal
    for company in state.companies.values():
        if company.entered is not None and policy.work_minutes and work.awaits_its_prompt(company):
            yield company.entered + 60 * policy.work_minutes, partial(work.prompt, company=company)
        if company.presence == "en_route":
            yield company.since + EN_ROUTE_SECONDS, partial(_presume_arrival, name=company.name)


def _no_reply(log: Log, name: str) -> None:
    company = log.state.companies[name]
    clear = "clear " if log.state.rounds[-1].answers[name].status == "unsure" else ""
    rescue = " Send RIT, the rapid intervention team." if log.policy.no_reply_sends_rit else ""
    where = f" {wording.last_known(company)}" if company.location else ""
    log.alert("no_reply", f"No {clear}reply from {name}.{where}{rescue}", name)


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
    log.note(f"I have not heard {name} arrive, and will expect it from now on.", Priority.DETAIL, f"presence {name}")
    rounds.take_in(log, log.state.companies[name])
