"""What a transmission can mean: one small type for each meaning. This is all that the incident knows of speech."""

from dataclasses import dataclass
from enum import StrEnum
from typing import ClassVar, dataclass_transform

from assistant.messages.command import Command


@dataclass_transform(frozen_default=True, kw_only_default=True)
class _Frozen:
    def __init_subclass__(cls) -> None:
        dataclass(cls, frozen=True, kw_only=True)


class Voice(StrEnum):
    """Who is speaking, as far as the words show."""

    UNIT = "unit"
    COMMAND = "command"
    UNCLEAR = "unclear"


class Message(_Frozen):
    kind: ClassVar[str]
    """Its name in JSON and in the journal."""
    unit: str | None = None
    """The company that it is about: the speaker, or the one that command addresses."""
    voice: Voice = Voice.UNCLEAR
    doubt: str | None = None
    """Why it cannot be relied on. None means sure."""


class Placed(Message):
    location: str | None = None
    assignment: str | None = None


class Other(Placed):
    kind = "other"


class Courtesy(Other):
    """Only "copy", "go ahead" or the like, which leaves an exchange as it was."""


class Order(Message):
    """To the assistant. `command` is None if it was not understood."""

    kind = "command"
    command: Command | None = None


# The roll call


class ParRequest(Message):
    kind = "par_request"
    others: tuple[str, ...] = ()
    """Further units called."""
    supervisor: str | None = None
    everyone: bool = False
    bare: bool = False
    """Only the word PAR, which opens nothing unless somebody is addressed."""
    yes_or_no: bool = False
    """Whether "affirmative" would answer it. To "give me a PAR", that only means "I will"."""
    count: int | None = None
    """The number that it asks to have confirmed."""


class ParComplete(Message):
    kind = "par_complete"


class Hail(Message):
    kind = "hail"
    answers: bool = False
    """It says "go ahead"."""
    rig: str | None = None
    """A bare type of unit, or a town, in place of a call sign: "Go ahead, Truck"."""
    by_number: int | None = None


class Acknowledgement(Message):
    kind = "acknowledgement"
    withdrawing: bool = False


class Tally(Placed):
    """A count of people, or word that some are missing."""

    count: int | None = None
    missing: int = 0
    guests: int = 0
    """Members of another crew who are with this one."""
    guests_from: str | None = None


class CrewReport(Tally):
    at_apparatus: int = 0
    """Members said to be at the rig."""
    counts_them: bool = False
    """Whether the words show that `count` takes those in."""


class ParReport(CrewReport):
    kind = "par_report"
    role: str | None = None
    """What the speaker went by in place of a call sign, such as a task."""
    corrects: bool = False
    by_number: int | None = None
    """The small bare number that gave `unit`. In answer to a question it would be a count."""


class ReadBack(CrewReport):
    kind = "read_back"


class Mention(_Frozen):
    """What a supervisor said of one unit."""

    unit: str
    cleared: bool = False
    count: int | None = None
    missing: int = 0
    location: str | None = None


class GroupReport(Tally):
    """For other units. `unit` is the one that speaks, if it named itself."""

    kind = "group_report"
    supervisor: str | None = None
    everyone: bool = False
    mentions: tuple[Mention, ...] = ()


class ShortAnswer(Placed):
    """A yes or a number, which is a report only if it answers a question or corrects one."""

    kind = "short_answer"
    count: int | None = None
    corrects: bool = False


class NoPar(Message):
    """The crew is not counted yet."""

    kind = "no_par"
    supervisor: str | None = None


class Retraction(Message):
    """No report, but words that put an earlier one in doubt."""

    kind = "retraction"
    supervisor: str | None = None
    words: str = ""


# Bad news


class Alarm(Placed):
    words: str = ""
    """Those that raised it."""


class Distress(Alarm):
    """Said at once, over anything else."""

    secondhand: bool = False
    """Talk about such a call, as against the call itself."""


class Mayday(Distress):
    kind = "mayday"
    by_the_word: bool = True
    """False for "firefighter down" and the like."""
    member: str | None = None
    trouble: str | None = None
    """What is wrong, in the caller's words."""
    of_another: bool = False
    """ "Firefighter down", as against "I'm trapped"."""
    refers_back: bool = False
    """It says "the mayday", as of one already known."""
    just_heard: bool = False
    """It says "I copy your mayday", as of one called a moment ago."""
    another: bool = False
    """It says "a second firefighter", or "one of mine"."""
    follows: str | None = None
    """The unit whose routine words ran straight into the call, and which may or may not have made it."""


class MaydayCleared(Message):
    kind = "mayday_cleared"
    whose: bool = False
    """The words make `unit` the one that called it, and not merely the speaker."""


class Progress(StrEnum):
    SENT = "rescue sent"
    LOCATED = "located"
    FREED = "freed"
    REMOVED = "removed"


class Rescue(Message):
    """A step in a rescue. It means something only while a mayday is open."""

    kind = "rescue"
    progress: Progress


class Air(Message):
    kind = "air"
    level: str = ""


class Evacuate(Distress):
    kind = "evacuate"


class EmergencyTraffic(Distress):
    kind = "emergency_traffic"
    button: bool = False
    """The radio's own signal, and no words."""


class Concern(Alarm):
    """No code word, but it sounds like trouble. `words` are those to quote."""

    kind = "concern"
    others: tuple[str, ...] = ()
    """Further units that it may be about."""
    weighed: tuple[str, ...] = ()
    """The words that counted most."""
    of_another: bool = False
    """It is about "him" or "the firefighter", and not about the speaker."""


class Occurrence(Alarm):
    """Something that changes the whole fireground."""


class Hazard(Occurrence):
    kind = "hazard"


class Defensive(Occurrence):
    kind = "defensive"


class UnderControl(Occurrence):
    kind = "under_control"


class Withdraw(Occurrence):
    kind = "withdraw"
    everyone: bool = False


# Comings and goings


class Movement(Placed):
    count: int | None = None
    supervisor: str | None = None


class EnRoute(Movement):
    kind = "en_route"


class OnScene(Movement):
    kind = "on_scene"


class AtWork(Movement):
    """A unit that is not on the roster talks like one that is working here."""

    kind = "at_work"


class Staging(Movement):
    kind = "staging"


class Assignment(Movement):
    kind = "assignment"


class Entering(Movement):
    kind = "entering"
    at_apparatus: int = 0


class Exiting(Movement):
    kind = "exiting"


class Rehab(Movement):
    kind = "rehab"


class Transfer(Movement):
    kind = "transfer"


class Relieve(Movement):
    kind = "relieve"


class Release(Movement):
    kind = "release"


class InService(Movement):
    kind = "in_service"
    left: bool = False
    """It says that it is leaving the scene, which "in service" alone does not."""


class AtApparatus(Movement):
    """`count` members are staying at the rig."""

    kind = "at_apparatus"


class Split(Movement):
    kind = "split"


COMMAND, SAFETY, ACCOUNTABILITY, RIT = "Command", "Safety", "Accountability", "RIT"


class Appointment(Message):
    """`unit` holds a role such as Command or Division 2. With no unit, the role is only given `units`, or ended."""

    kind = "role"
    role: str
    units: tuple[str, ...] = ()
    ended: bool = False


class Subordination(Message):
    """A division or group is put under a branch."""

    kind = "assignment"
    division: str
    branch: str


class Benchmark(Placed):
    kind = "benchmark"
    patient_found: bool = False
    """Otherwise the search is all clear."""


class Level(Message):
    kind = "accountability_level"
    level: int | None = None
