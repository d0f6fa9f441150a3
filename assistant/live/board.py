"""A live incident as a source for the web board."""

from dataclasses import replace
from pathlib import Path

from assistant.board.sources import Source
from assistant.board.view import View
from assistant.grammar.lexicon import grammar_for
from assistant.live.session import Session
from assistant.messages.command import Command
from assistant.roster.model import Roster
from assistant.understanding.dispatch import read_page
from assistant.understanding.orders import typed_command


class LiveBoard(Source):
    mode = "live"

    def __init__(self, session: Session, folder: Path) -> None:
        super().__init__(folder)
        self._session = session
        session.on_view = lambda: self.on_change()

    def view(self, at: float | None = None) -> View:
        return self._session.view

    def order(self, text: str, unit: str | None, alert: int | None, seen: int | None) -> None:
        command = typed_command(text, grammar_for(Roster(self._session.recogniser.units)))
        if unit and command.unit != unit:
            raise ValueError(f"Not done: that would be read as {command.unit}, not {unit}.")
        self._session.order(replace(command, alert=alert, seen=seen), "board")

    def add_dispatched(self, page: str) -> None:
        names, unknown = read_page(page, Roster(self._session.recogniser.units))
        if not names:
            raise ValueError("No unit was found in that. Add them from the list.")
        self._session.order(Command("add_dispatched", units=tuple(names), text=", ".join(unknown)[:200]), "board")
