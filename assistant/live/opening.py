"""What a live session starts from: its settings, and a new or resumed incident."""

from dataclasses import dataclass, field
from datetime import datetime

from assistant.feeds.address import Address
from assistant.grammar.lexicon import DEFAULT_WAKE_WORD
from assistant.hearing.engine import EngineChoice
from assistant.incident import events as ev
from assistant.incident import wording
from assistant.incident.announcer import Announcer
from assistant.incident.incident import Incident
from assistant.incident.policy import Policy
from assistant.journal.journal import Journal
from assistant.roster.model import Roster
from assistant.voice.synthesis import VoiceChoice


@dataclass(frozen=True)
class Settings:
    engine: EngineChoice = field(default_factory=EngineChoice)
    announcer: Announcer = field(default_factory=Announcer)
    wake_word: str = DEFAULT_WAKE_WORD
    device: str | None = None
    pipe: tuple[int, int] | None = None
    """A file descriptor of raw PCM and its rate, in place of a device."""
    command_device: str | None = None
    output_device: str | None = None
    voice: VoiceChoice = VoiceChoice.AUTO
    silent: bool = False
    department: Roster = field(default_factory=Roster)
    """Further units, which join only as they are heard or added."""
    address: Address | None = None
    """A network feed, in place of a device."""


def open_incident(journal: Journal, roster: Roster, policy: Policy) -> tuple[Incident, float]:
    """Begin, or resume with the clock where it would have been. Returns the incident and its time."""
    wall = datetime.now().astimezone()
    incident = Incident(journal.earlier) if journal.earlier else Incident.begin(roster, policy, wall.isoformat())
    state = incident.state
    stopped = state.now
    # The time spent down counts, and time never runs back. A replayed incident goes on from its end.
    now = max(stopped, wall.timestamp() - state.marks.get("zero", wall.timestamp()))
    incident.record(ev.Marked(name="zero", value=wall.timestamp() - now), stopped)
    if not journal.earlier:
        return incident, now
    incident.tick(now)
    incident.add_units(roster, now)
    text = f"Resumed. I heard nothing after {wording.clock(stopped)}. {wording.standing(state)}"
    incident.record(ev.Noted(text=text, priority=ev.Priority.FAULT, topic="resumed"), now)
    return incident, now
