import re
from dataclasses import fields

from hypothesis import given, settings
from hypothesis import strategies as st

from assistant.grammar.lexicon import Grammar
from assistant.incident.effects import rebuild
from assistant.incident.incident import Incident
from assistant.incident.summary import summarise
from assistant.incident.wording import standing
from assistant.journal.schema import STORED, dump_entry, load_entry
from assistant.messages import kinds as m
from assistant.messages.command import Command
from assistant.messages.hearing import Hearing, missing_in
from assistant.policies import BUILT_IN, load_policy
from assistant.understanding.typed import interpret_typed
from tests.support import ROSTER

names = st.sampled_from([*ROSTER.units, "Engine 62", "Ladder 7 Alpha"])
counts = st.none() | st.integers(0, 7)
missing = st.sampled_from([0, 0, 0, 1])
values = {
    "unit": st.none() | names,
    "voice": st.sampled_from(m.Voice),
    "count": counts,
    "missing": missing,
    "supervisor": st.sampled_from([None, "Division 2"]),
    "role": st.sampled_from([None, None, "RIT"]),
    "everyone": st.booleans(),
    "corrects": st.booleans(),
    "yes_or_no": st.booleans(),
    "others": st.lists(names, max_size=1).map(tuple),
    "mentions": st.lists(
        st.builds(m.Mention, unit=names, cleared=st.booleans(), count=counts, missing=missing), max_size=2
    ).map(tuple),
    "doubt": st.sampled_from([None, None, "garbled"]),
}


def names_of(kind):
    return {field.name for field in fields(kind)}


def values_for(kind):
    roles = {"role": st.sampled_from(["Command", "RIT", "Division 2"]), "units": values["others"]}
    return values | roles if kind is m.Appointment else values


kinds = [kind for kind, _ in STORED.values()] + [m.ParReport, m.GroupReport, m.ReadBack] * 8
messages = st.sampled_from(kinds + [m.ParRequest, m.Hail, m.ShortAnswer] * 5).flatmap(
    lambda kind: st.builds(kind, **{name: value for name, value in values_for(kind).items() if name in names_of(kind)})
)
orders = st.builds(Command, st.sampled_from([*Grammar().book.commands, "undo", "undo"]), names, counts)
steps = st.lists(st.tuples(st.sampled_from([1, 5, 30, 200]), messages | messages | orders), min_size=5, max_size=30)
GRAMMAR = Grammar(ROSTER)


def play(policy, script):
    """Yield the incident after each step."""
    incident, now = Incident.begin(ROSTER, load_policy(policy)), 1
    incident.order(Command("start_par"), "keyboard", now)
    for wait, step in script:
        now += wait
        incident.tick(now)
        incident.order(step, "keyboard", now) if isinstance(step, Command) else incident.hear(
            Hearing(now, now, "", (step,))
        )
        yield incident


@settings(max_examples=200)
@given(st.sampled_from(BUILT_IN), steps)
def test_nobody_is_accounted_for_without_sure_evidence_from_inside_the_round(policy, script):
    for incident in play(policy, script):
        for held in incident.state.rounds:
            for name in held.having("accounted"):
                answer = held.answers[name]
                evidence = incident.entries[answer.evidence - 1]
                assert evidence.number > held.entry
                assert evidence.number not in incident.state.undone
                if evidence.event.type == "ordered":
                    assert (evidence.event.command.name, evidence.event.command.unit) == ("confirm", name)
                    continue
                message = evidence.event.hearing.message
                assert isinstance(message, m.Tally | m.ShortAnswer)
                assert (message.doubt, missing_in(message)) == (None, 0)
                if not isinstance(message, m.GroupReport) and message.unit in ROSTER.units:
                    assert name.startswith(message.unit)
                    assert name != message.unit or not answer.expected or message.count in (None, answer.expected)


@settings(max_examples=30)
@given(st.sampled_from(BUILT_IN), steps)
def test_the_record_alone_gives_back_the_state(policy, script):
    *_, incident = play(policy, script)
    stored = [load_entry(dump_entry(entry)) for entry in incident.entries]
    assert summarise(rebuild(stored)) | {"elapsed": 0} == summarise(incident.state) | {"elapsed": 0}


@settings(max_examples=30)
@given(st.sampled_from(BUILT_IN), steps)
def test_nothing_that_the_assistant_says_would_clear_a_unit(policy, script):
    *_, incident = play(policy, script)
    texts = {entry.event.text for entry in incident.entries if entry.event.type in ("noted", "alerted")}
    for text in (*texts, standing(incident.state)):
        for part in interpret_typed(text, GRAMMAR):
            assert (
                not isinstance(part, m.Tally)
                or part.doubt
                or part.missing
                or not (part.unit or any(mention.cleared for mention in getattr(part, "mentions", ())))
            ), text


@settings(max_examples=200)
@given(st.sampled_from(BUILT_IN), steps)
def test_no_later_event_changes_a_finished_round(policy, script):
    found = {}
    for incident in play(policy, [(wait, step) for wait, step in script if getattr(step, "name", "") != "undo"]):
        for held, row in zip(incident.state.rounds, summarise(incident.state)["rounds"], strict=True):
            assert found.get(held.entry, row) == row
            if held is not incident.state.round:
                found[held.entry] = row


@settings(max_examples=60)
@given(st.sampled_from(BUILT_IN), steps)
def test_no_sentence_names_a_unit_twice(policy, script):
    for incident in play(policy, script):
        texts = [entry.event.text for entry in incident.entries if entry.event.type in ("noted", "alerted")]
        for sentence in " ".join([*texts, standing(incident.state)]).split(". "):
            assert all(len(re.findall(rf"{name}(?! Alpha| Bravo)", sentence)) < 2 for name in ROSTER.units), sentence
