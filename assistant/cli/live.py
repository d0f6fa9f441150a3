"""The commands for a live incident."""

import logging
import signal
from collections.abc import Sequence
from contextlib import ExitStack, closing
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer
from rich.live import Live

from assistant.board import terminal
from assistant.board.view import View
from assistant.cli import options as opt
from assistant.cli.boards import serving
from assistant.cli.options import err, out
from assistant.grammar.lexicon import DEFAULT_WAKE_WORD, Grammar
from assistant.hearing.engine import EngineChoice
from assistant.incident import events as ev
from assistant.incident import wording
from assistant.incident.announcer import Announcer, Verbosity
from assistant.incident.summary import summarise
from assistant.journal.journal import Journal
from assistant.live.doctor import examine
from assistant.live.keyboard import HELP, Keyboard, typed_command
from assistant.live.session import Session, Settings
from assistant.policies import load_policy
from assistant.recordings.transcript import read_line
from assistant.roster.model import Roster
from assistant.voice.synthesis import VoiceChoice

log = logging.getLogger(__name__)


class _Screen:
    """The terminal board where the screen can be redrawn, and a scrolling log where it cannot."""

    def __init__(self, session: Session, wake_word: str, as_json: bool) -> None:
        self._session, self._wake_word = session, wake_word
        self._console = err if as_json else out
        self.live = (
            Live(console=self._console, auto_refresh=False, transient=True) if self._console.is_terminal else None
        )
        self.keyboard = Keyboard(self._enter, self._draw)
        self._hint, self._drawn_at = f"Type an order: {HELP}", -1.0

    def show(self, board: View, entries: Sequence[ev.Entry]) -> None:
        alarming = (ev.Fault, ev.Alerted) if board["faults"] else ()
        if any(isinstance(entry.event, alarming) for entry in entries):
            self._console.bell()
        if not self.live:
            for line in filter(None, map(terminal.log_line, entries)):
                self._console.print(line, soft_wrap=True)
        elif entries or abs(board["now"] - self._drawn_at) >= 1 or board["health"]["on_air"]:
            self._draw()

    def _draw(self) -> None:
        if self.live:
            board, typed = self._session.view, self.keyboard.line
            self._drawn_at = board["now"]
            self.live.update(
                terminal.draw(board, self._console.height - 1, footer=f"> {typed}_" if typed else self._hint),
                refresh=True,
            )

    def _enter(self, line: str) -> None:
        grammar = Grammar(Roster(self._session.recogniser.units), self._wake_word)
        self._hint = f"Type an order: {HELP}"
        if line.lower() in ("quit", "exit"):
            self._session.stop()
        elif line.startswith(">"):
            self._session.type_in(line[1:].strip(), read_line(line[1:].strip(), grammar))
        else:
            try:
                self._session.order(typed_command(line, grammar), "keyboard")
            except ValueError as error:
                self._hint = str(error)
                if not self.live:
                    log.warning("%s", error)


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
    opt.check_raw_input(source, rate, device)
    units, rules = opt.roster_from(roster), load_policy(policy or "standard")
    Grammar(units, wake_word)
    pipe = (0, rate) if rate else None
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
    )
    folder = incident or Path("incidents", datetime.now().strftime("%Y-%m-%d_%H-%M-%S"))
    with ExitStack() as stack:
        session = Session(stack.enter_context(closing(Journal(folder))), units, rules, settings)
        state = session.incident.state
        if policy and state.policy != rules:
            log.warning("This incident keeps the policy it began with: %s.", state.policy.name)
        if board or share:
            from assistant.board.sources import LiveBoard

            stack.enter_context(serving(LiveBoard(session, folder), port, share))
        log.warning("Listening to %s. The record is in %s", getattr(session.feeds[0], "name", "standard input"), folder)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: session.stop())
        screen = _Screen(session, wake_word, as_json)
        if screen.live:
            stack.enter_context(screen.live)
        stack.enter_context(screen.keyboard.listening(stdin_is_audio=bool(source)))
        session.run(screen.show)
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
            text = (
                f"{'ok  ' if finding.ok else 'MEND'} {finding.check}: {finding.detail} "
                f"{'' if finding.ok else finding.remedy}"
            )
            out.print(terminal.plain(text, "green" if finding.ok else "bold red"))
    ready = all(finding.ok for finding in findings)
    if as_json:
        opt.print_json({"ready": ready, "checks": [asdict(finding) for finding in findings]})
    else:
        out.print("Ready." if ready else "Not ready to listen. Mend the above, and check again.")
