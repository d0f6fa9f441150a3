"""An instructor's own scenario, as a short text file. docs/drills.md gives the format."""

import re
import shutil
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from typing import get_args

from pydantic import ValidationError

from assistant.drill.script import Difficulty, Line, Problem, Script
from assistant.errors import InputError
from assistant.grammar.lexicon import grammar_for
from assistant.incident import events as ev
from assistant.incident.effects import rebuild
from assistant.incident.incident import Incident
from assistant.incident.policy import Policy
from assistant.journal.journal import audio_path
from assistant.journal.review import reviewed_entries
from assistant.messages import kinds as m
from assistant.messages.hearing import Hearing
from assistant.messages.kinds import COMMAND, Voice
from assistant.policies import BUILT_IN, load_policy, policy_toml
from assistant.roster.callsign import spell_out
from assistant.roster.load import load_roster
from assistant.roster.model import Roster, Unit
from assistant.textfile import read_text
from assistant.understanding.names import units_named
from assistant.understanding.typed import read_line
from assistant.voice.phrasing import speaking_seconds
from assistant.words.text import MOST_CHARACTERS

READY = Path(__file__).with_name("scenarios")
MOST_LINES, LONGEST_WAIT = 500, 1800
_SETTINGS = ("title", "policy", "roster", "difficulty", "dispatched to")
_UNIT_FIELDS = ("unit", "crew", "location", "assignment", "supervisor")
_USUAL_GAP = 2.0


def ready_scenarios() -> dict[str, Path]:
    return {path.stem: path for path in sorted(READY.glob("*.txt"))}


def read_scenario(
    name: str, roster: Roster | None, policy: Policy | None, seed: int, difficulty: Difficulty | None
) -> Script:
    """A roster, policy or difficulty given here takes the place of the file's."""
    path = Path(name) if Path(name).is_file() else ready_scenarios().get(name)
    if not path:
        raise InputError(f"The scenario '{name}' is neither a file nor one of: {', '.join(ready_scenarios())}.")
    settings, units, lines, expectations = _parse(path)
    if not roster:
        roster = load_roster(path.parent / settings["roster"]) if "roster" in settings else Roster(units)
    if not roster.units or not 0 < len(lines) <= MOST_LINES:
        raise InputError(
            f"{path}: a scenario needs units (`unit:` lines or `roster:`), and 1 to {MOST_LINES} spoken lines."
        )
    if settings.get("difficulty", "normal").lower() not in list(Difficulty):
        raise InputError(f"{path}: difficulty must be one of {', '.join(Difficulty)}.")
    chosen = settings.get("policy", "standard")
    policy = policy or load_policy(chosen if chosen.lower() in BUILT_IN else path.parent / chosen)
    level = difficulty or Difficulty(settings.get("difficulty", "normal").lower())
    script = Script(settings.get("title", path.stem), roster, policy, seed, level, lines)
    script.dispatch = settings.get("dispatched to", "")
    _work_out_key(script)
    for place, unit, status in expectations:
        if unit not in script.units or status not in get_args(ev.Status):
            raise InputError(
                f"{place}: expect needs a unit of the last PAR, then one of {', '.join(get_args(ev.Status))}."
            )
        script.units[unit] = status  # type: ignore[assignment]
    if not script.units:
        raise InputError(f"{path}: nobody calls a PAR. Add a line such as `Command: All units, stand by for a PAR`.")
    return script


def _parse(path: Path) -> tuple[dict[str, str], list[Unit], list[Line], list[tuple[str, str, str]]]:
    settings: dict[str, str] = {}
    units: dict[str, Unit] = {}
    lines: list[Line] = []
    expectations = []
    wait = None
    for number, row in enumerate(map(str.strip, read_text(path).split("\n")), 1):
        place = f"{path}, line {number}"
        head, _, rest = (part.strip() for part in row.partition(":"))
        if not row or row.startswith("#"):
            continue
        if pause := re.fullmatch(r"(?i)wait:?\s+(\d{1,4}(?:\.\d+)?)\s*(?:s|seconds?)?", row):
            wait = (wait or 0) + float(pause[1])
        elif expected := re.fullmatch(r"(?i)expect:?\s+(.+)\s(\w+)", row):
            expectations.append((place, spell_out(expected[1]), expected[2].lower()))
        elif not rest or len(rest) > MOST_CHARACTERS or (wait or 0) > LONGEST_WAIT:
            raise InputError(
                f"{place}: expected `Speaker: words` (at most {MOST_CHARACTERS} characters), or `wait "
                f"SECONDS` (at most {LONGEST_WAIT})."
            )
        elif head.lower() in _SETTINGS:
            settings[head.lower()] = rest
        elif head.lower() == "unit":
            unit = _unit(rest, place)
            if units.setdefault(unit.unit, unit) is not unit:
                raise InputError(f"{place}: {unit.unit} is listed twice. Keep one.")
        else:
            lines.append(replace(_line(head, rest, path, place), wait=wait))
            wait = None
    return settings, list(units.values()), lines, expectations


def _unit(text: str, place: str) -> Unit:
    try:
        return Unit.model_validate(
            {name: cell.strip() for name, cell in zip(_UNIT_FIELDS, text.split(","), strict=False) if cell.strip()}
        )
    except ValidationError as error:
        raise InputError(
            f"{place}: write `unit: call sign, crew, location, assignment, supervisor`; the first two are needed."
        ) from error


def _line(head: str, rest: str, path: Path, place: str) -> Line:
    speaker = head.lstrip("+ ")
    line = Line(
        COMMAND if speaker.lower() in ("command", "ic") else spell_out(speaker), rest, over=head.startswith("+")
    )
    if recorded := re.fullmatch(r"\[(.+?)\]\s*(.*)", rest):
        if not (path.parent / recorded[1]).is_file():
            raise InputError(f"{place}: the recording {recorded[1]} is not beside the scenario. Check its path.")
        return replace(line, text=recorded[2], recording=path.parent / recorded[1])
    return line


def script_words(speaker: str, text: str) -> str:
    """A line as a transcript gives it. Only command is labelled: a listener cannot know who keyed a radio."""
    return f"Command: {text}" if speaker == COMMAND and text else text


def _work_out_key(script: Script) -> None:
    """Reconcile the written words. Lines keyed over one another count as unheard."""
    incident, now = Incident.begin(script.roster, script.policy), 0.0
    for index, line in enumerate(list(script.lines)):
        start = now + (_USUAL_GAP if line.wait is None else line.wait)
        now = start + speaking_seconds(line.text)
        if line.over or any(following.over for following in script.lines[index + 1 : index + 2]):
            continue
        messages = read_line(script_words(line.speaker, line.text), grammar_for(incident.state.roster()))
        message, kinds = messages[0], set(map(type, messages))
        incident.hear(Hearing(start, now, line.text, messages, typed=True))
        if isinstance(message, m.Tally | m.NoPar) and line.speaker != COMMAND:
            mentions = message.mentions if isinstance(message, m.GroupReport) else ()
            script.replies |= dict.fromkeys([line.speaker, *(mention.unit for mention in mentions)], line.text)
        if line.speaker != COMMAND and kinds & {m.Mayday, m.Hazard}:
            problem = Problem(
                kind="mayday" if m.Mayday in kinds else "collapse",
                unit=message.unit if m.Mayday in kinds else None,
                say=line.text,
            )
            script.problems.append(problem)
            script.lines[index] = replace(line, problem=problem.kind)
    state = incident.state
    script.units = {name: answer.status for name, answer in state.rounds[-1].answers.items()} if state.rounds else {}
    in_distress = {problem.unit for problem in script.problems}
    for name, status in script.units.items():
        if status == "unreported" or name in in_distress:
            script.replies.pop(name, None)
        if status in ("unreported", "short") and name not in in_distress:
            script.problems.append(
                Problem(
                    kind="silent" if status == "unreported" else "short",
                    unit=name,
                    at=state.rounds[-1].answers[name].at,
                )
            )
    script.problems += _stand_ins(script, state.roster())
    # Units that arrived on the air belong to the drill too.
    arrived = (
        company.passport.model_copy(update={"location": company.location, "assignment": company.assignment})
        for company in state.on_scene()
        if company.name not in script.roster.units
    )
    script.roster = Roster([*script.roster.units.values(), *arrived])


def _stand_ins(script: Script, roster: Roster) -> Iterator[Problem]:
    """Strangers who answer a call to a silent company."""
    for call, reply in pairwise(script.lines):
        called = units_named(call.text, grammar_for(roster))[:1] if call.speaker == COMMAND else []
        if called and script.units.get(called[0]) == "unreported" and reply.speaker not in roster.units:
            said = read_line(reply.text, grammar_for(roster))[0]
            if isinstance(said, m.ParReport) and said.unit and reply.speaker != COMMAND:
                yield Problem(kind="sound_alike", unit=called[0], say=reply.text)


def scenario_from_incident(incident: Path, folder: Path) -> Path:
    """Write a stored incident out as a scenario with its own audio, for the instructor to check."""
    entries = reviewed_entries(incident)
    state = rebuild(entries)
    (folder / "recordings").mkdir(parents=True, exist_ok=True)
    starting = [
        e.event.passport for e in entries if isinstance(e.event, ev.UnitSet) and e.event.passport and e.cause is None
    ]
    units = starting or [company.passport for company in state.companies.values()]
    (folder / "roster.json").write_text(
        f"[{', '.join(unit.model_copy(update={'crew': unit.crew or 1}).model_dump_json() for unit in units)}]",
        encoding="utf-8",
    )
    (folder / "policy.toml").write_text(policy_toml(state.policy), encoding="utf-8")
    heading = [
        "# These words were taken from the record, and may be misheard. The answer key comes from them:",
        "# listen to each recording, mend its words, and make the drill again with --scenario.",
        f"title: {incident.resolve().name}",
        "roster: roster.json",
        "policy: policy.toml",
    ]
    path = folder / "scenario.txt"
    path.write_text("\n".join([*heading, *_incident_lines(entries, incident, folder), ""]), encoding="utf-8")
    return path


def _incident_lines(entries: list[ev.Entry], incident: Path, folder: Path) -> Iterator[str]:
    now = 0.0
    for number, hearing in enumerate(
        (entry.event.hearing for entry in entries if isinstance(entry.event, ev.Heard)), 1
    ):
        source, message = audio_path(incident, number), hearing.message
        clip = f"[recordings/{Path(shutil.copy(source, folder / 'recordings')).name}] " if source.is_file() else ""
        if (clip or hearing.text) and not isinstance(message, m.Order):
            from_command = message.voice == Voice.COMMAND or isinstance(message, m.ParComplete)
            yield f"wait {min(30.0, max(1.0, hearing.start - now)):.1f}"
            yield f"{COMMAND if from_command else message.unit or 'Radio'}: {clip}{hearing.text}"
            now = hearing.end
