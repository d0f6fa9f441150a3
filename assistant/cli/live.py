"""The commands for a live incident."""

import logging
import math
import os
import sys
import threading
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from assistant.board import terminal
from assistant.board.view import View
from assistant.cli import options as opt
from assistant.cli.boards import serving
from assistant.cli.options import out
from assistant.cli.screen import Screen
from assistant.errors import InputError
from assistant.feeds.address import is_a_feed, parse
from assistant.grammar.lexicon import DEFAULT_WAKE_WORD, grammar_for
from assistant.hearing.engine import EngineChoice
from assistant.incident import events as ev
from assistant.incident import wording
from assistant.incident.announcer import Announcer, Verbosity
from assistant.incident.summary import summarise
from assistant.journal.journal import Journal
from assistant.live.doctor import examine
from assistant.live.keyboard import Keyboard
from assistant.live.opening import Settings
from assistant.live.session import Session
from assistant.policies import load_policy
from assistant.processes import on_stopping_signals
from assistant.roster.model import Roster
from assistant.understanding.orders import HELP, typed_command
from assistant.understanding.typed import read_line
from assistant.voice.synthesis import VoiceChoice

log = logging.getLogger(__name__)


_HINT = f"Type an order: {HELP}"
_PAUSED_SECONDS, _PATIENCE_ON_STOPPING = 5.0, 2.0


class _Desk:
    """Joins the keyboard and the screen to a session."""

    def __init__(self, session: Session, screen: Screen, wake_word: str) -> None:
        self._session, self._screen, self._wake_word = session, screen, wake_word
        self.keyboard = Keyboard(self._enter, self._echo)
        self._hint, self._paused = _HINT, False
        self._echo()

    def show(self, board: View, entries: Sequence[ev.Entry]) -> None:
        self._screen.show(board, entries)
        paused = self._screen.redraws and self._screen.stalled_for() > _PAUSED_SECONDS
        if paused and not self._paused:
            key = "Escape" if sys.platform == "win32" else "Control Q"
            self._session.warn("terminal", f"The terminal is paused, and out of date. Press {key} in it.")
        self._paused = paused

    def _echo(self) -> None:
        self._screen.set_footer(f"> {self.keyboard.line}_" if self.keyboard.line else self._hint)

    def _enter(self, line: str) -> None:
        grammar = grammar_for(Roster(self._session.recogniser.units), self._wake_word)
        self._hint = _HINT
        if line.lower() in ("quit", "exit"):
            self._session.stop()
        elif line.startswith(">"):
            self._session.type_in(line[1:].strip(), read_line(line[1:].strip(), grammar))
        else:
            try:
                self._session.order(typed_command(line, grammar), "keyboard")
            except ValueError as error:
                self._hint = str(error)
                if not self._screen.redraws:
                    log.warning("%s", error)


def _stop_on_signals(session: Session) -> threading.Event:
    """Returns whether one has come."""
    signalled = threading.Event()

    def stop() -> None:
        signalled.set()
        session.stop()

    on_stopping_signals(stop)
    return signalled


def listen(
    roster: opt.RosterFile = None,
    policy: Annotated[str | None, typer.Option(help="A built-in policy or a TOML file. Default: standard.")] = None,
    incident: Annotated[
        Path | None,
        typer.Option(help="The incident's folder. An existing one is resumed. Default: a new one in incidents/."),
    ] = None,
    device: opt.InputDevice = None,
    source: opt.RawInput = None,
    rate: opt.RawRate = None,
    talkgroup: Annotated[str | None, typer.Option(help="Keep a feed to this talkgroup.")] = None,
    sender: Annotated[str | None, typer.Option(help="Take a feed only from this IP address.")] = None,
    key: Annotated[
        str | None, typer.Option(help="The key that uploads must carry. Or set RADIOPAR_UPLOAD_KEY.")
    ] = None,
    command_device: Annotated[
        str | None, typer.Option(help="A second microphone. Orders are then taken only from it.")
    ] = None,
    output_device: opt.OutputDevice = None,
    wake_word: Annotated[str, typer.Option(help="What the commander says before an order.")] = DEFAULT_WAKE_WORD,
    verbosity: opt.Talkativeness = Verbosity.NORMAL,
    voice: opt.Voice = VoiceChoice.AUTO,
    silent: opt.Silent = False,
    board: Annotated[bool, typer.Option("--board", help="Serve the command board to a browser.")] = False,
    port: opt.Port = opt.DEFAULT_PORT,
    share: opt.Share = False,
    as_json: Annotated[
        bool, typer.Option("--json", help="On stopping, write the incident as JSON to standard output.")
    ] = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Run live: hear the channel, keep the board and say who is missing. Ctrl-C stops; nothing is lost."""
    address = None
    if source and is_a_feed(source) and not device:
        key = key or (os.environ.get("RADIOPAR_UPLOAD_KEY") if source.startswith("rdio:") else None)
        address = parse(source, rate=rate, talkgroup=talkgroup, sender=sender, key=key)
    elif talkgroup or sender or key:
        raise InputError("--talkgroup, --sender and --key are for a feed. Give --input a URL, and no --device.")
    else:
        opt.check_raw_input(source, rate, device, " or a feed's URL")
    units, rules = opt.roster_from(roster), load_policy(policy or "standard")
    grammar_for(units, wake_word)
    pipe = (0, rate) if rate and not address else None
    settings = Settings(
        EngineChoice(engine, model),
        Announcer(verbosity),
        wake_word,
        device,
        pipe,
        command_device,
        output_device,
        voice,
        silent,
        address=address,
    )
    folder = incident or Path("incidents", datetime.now().strftime("%Y-%m-%d_%H-%M-%S"))
    screen = Screen(sys.stderr if as_json else sys.stdout)
    with screen.open(), ExitStack() as stack:
        session = Session(stack.enter_context(closing(Journal(folder))), units, rules, settings)
        signalled, state = _stop_on_signals(session), session.incident.state
        if policy and state.policy != rules:
            log.warning("This incident keeps the policy it began with: %s.", state.policy.name)
        if board or share:
            from assistant.live.board import LiveBoard

            stack.enter_context(serving(LiveBoard(session, folder), port, share))
        log.warning("Listening to %s. The record is in %s", session.feeds[0].name, folder)
        desk = _Desk(session, screen, wake_word)
        stack.enter_context(desk.keyboard.listening(stdin_is_audio=bool(pipe)))
        session.run(desk.show)
    if not screen.finish(lambda: _PATIENCE_ON_STOPPING if signalled.is_set() else math.inf):
        os._exit(0)  # the record is closed, and an ordinary exit would wait to flush
    if as_json:
        opt.print_json(summarise(session.incident.state))
    else:
        out.print(terminal.plain(wording.standing(session.incident.state), "bold"))


def doctor(
    device: opt.InputDevice = None,
    output_device: opt.OutputDevice = None,
    seconds: Annotated[
        float, typer.Option(min=0.5, max=60, help="How long to measure the input. Have someone talk on the channel.")
    ] = 4,
    as_json: opt.AsJson = False,
    engine: opt.EngineName = "moonshine",
    model: opt.ModelFolder = None,
) -> None:
    """Check the devices, levels, voice and model before a shift."""
    findings = []
    for finding in examine(EngineChoice(engine, model), device, output_device, seconds):
        findings.append(finding)
        if not as_json:
            passed = ("note", "yellow") if finding.caution else ("ok  ", "green")
            mark, style = passed if finding.ok else ("MEND", "bold red")
            text = f"{mark} {finding.check}: {finding.detail} {'' if finding.ok else finding.remedy}"
            out.print(terminal.plain(text, style))
    ready = all(finding.ok for finding in findings)
    if as_json:
        opt.print_json({"ready": ready, "checks": [asdict(finding) for finding in findings]})
    else:
        out.print("Ready." if ready else "Not ready to listen. Mend the above, and check again.")
