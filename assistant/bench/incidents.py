"""Take a stored incident's answers from what people did: confirmations, rejections and corrections."""

from pathlib import Path

from assistant.bench.labels import Label
from assistant.grammar.lexicon import grammar_for
from assistant.incident import events as ev
from assistant.incident.effects import rebuild
from assistant.journal.journal import audio_path, read_corrections, read_entries
from assistant.messages import kinds as m
from assistant.messages.hearing import count_in, missing_in
from assistant.roster.model import Roster
from assistant.understanding.typed import read_line

_SOON_SECONDS = 120
"""A later confirmation may rest on something other than that transmission."""


def answers_in(folder: Path) -> tuple[Roster, list[tuple[Label, Path]]]:
    """Each transmission on which someone gave a verdict, with its audio."""
    entries = read_entries(folder)
    state = rebuild(entries)
    heard = {entry.number: entry.event.hearing for entry in entries if isinstance(entry.event, ev.Heard)}
    orders = {entry.number: entry.event.command for entry in entries if isinstance(entry.event, ev.Ordered)}
    labels: dict[int, Label] = {}
    latest: dict[str, ev.Entry] = {}
    for entry in entries:
        if not isinstance(answer := entry.event, ev.Answered) or entry.cause in state.undone:
            continue
        before, latest[answer.unit] = latest.get(answer.unit), entry
        order = orders.get(entry.cause or 0)
        if not order or not before or before.cause not in heard or entry.at - before.at > _SOON_SECONDS:
            continue
        line, said = state.lines[before.cause or 0], heard[before.cause or 0].message
        # A reply with no call sign was placed by the exchange, which a clip alone does not have.
        if order.name == "confirm" and isinstance(said, m.ParReport) and said.unit and not said.missing:
            count = None if said.count is None else order.count or state.expected(answer.unit)
            labels[line] = Label(id=str(line), kind="par_report", unit=answer.unit, count=count, say="confirmed")
        elif order.name == "reject":
            labels[line] = Label(id=str(line), kind="rejected", unit=answer.unit, say="rejected")
    grammar = grammar_for(state.roster())
    for correction in read_corrections(folder):
        said = read_line(correction.text, grammar)[0]
        usable = said.unit or not isinstance(said, m.ParReport | m.Hail)
        labels[correction.line] = Label(
            id=str(correction.line),
            kind=said.kind if usable and (isinstance(said, m.Distress) or not said.doubt) else "other",
            unit=said.unit,
            count=count_in(said),
            missing=missing_in(said),
            say=correction.text,
        )
    clips = [(labels[line], audio_path(folder, line)) for line in sorted(labels)]
    return state.roster(), [(label, path) for label, path in clips if path.is_file()]
