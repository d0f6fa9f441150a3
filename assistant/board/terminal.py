"""The board in a terminal. All text goes in as Text, so nothing in a roster is read as markup."""

from rich.console import Group, RenderableType
from rich.panel import Panel
from rich.table import Table
from rich.text import Text

from assistant.board.view import View
from assistant.incident import events as ev
from assistant.incident.wording import clock

_STYLES = {
    "short": "bold white on red",
    "over": "bold black on magenta",
    "unsure": "bold black on yellow",
    "unreported": "bold yellow",
    "stale": "cyan",
    "accounted": "green",
    "idle": "dim",
}
VERDICT_STYLES = {"sure": "", "unsure": "yellow", "ignored": "dim"}
_METER_STEPS = 20


def plain(text: object, style: str = "") -> Text:
    """Control characters could move the cursor or rewrite the screen."""
    return Text("".join(c if c.isprintable() else " " for c in str(text or "")), style=style)


def draw(board: View, height: int = 200, lines: int = 5, footer: str | None = None) -> RenderableType:
    """Fit the board to `height` rows. The units that are left out are those least in need of attention."""
    top: list[RenderableType] = [_heading(board)]
    top += [plain(f" FAULT: {fault} ", "bold white on red") for fault in board["faults"]]
    urgent = [alert for alert in board["alerts"] if alert["urgent"]][-2:]
    for alert in urgent:
        state = "acknowledged" if alert["acknowledged"] is not None else "NOT ACKNOWLEDGED"
        top.append(
            Panel(
                plain(alert["text"]),
                title=f"{clock(board['now'] - alert['at'])} ago, {state}",
                style="bold white on red",
            )
        )
    bottom = [
        plain(f"{clock(alert['at'])} ! {alert['text']}", "red") for alert in board["alerts"] if not alert["urgent"]
    ][-3:]
    for row in board["traffic"][-lines:] if lines else ():
        bottom.append(plain(f"{clock(row['start'])} {row['verdict']:<8}{row['text']}", VERDICT_STYLES[row["verdict"]]))
    bottom += [
        plain(f"{clock(said['at'])} said    {said['text']}", "bold cyan") for said in board["said"][-1:] if lines
    ]
    bottom += [plain(footer, "bold")] if footer else []
    room = max(3, height - len(top) - 3 * len(urgent) - len(bottom) - 7)
    return Group(*top, _units(board["units"], room), *bottom)


def _heading(board: View) -> Text:
    heading = Text(f"{clock(board['now'])}  ", "bold")
    if held := board["round"]:
        text = f"PAR {held['number']}: {held['accounted']} of {held['expected']} in {clock(held['seconds'])}"
        heading.append(text, "green" if held["complete"] else "yellow")
    else:
        heading.append("No PAR yet")
    if board["due"]:
        heading.append("  PAR DUE", "bold red")
    elif board["next_par"] is not None:
        heading.append(f"  next in {clock(board['next_par'])}")
    if health := board["health"]:
        filled = max(0, min(_METER_STEPS, round((health["level_db"] + 60) / 60 * _METER_STEPS)))
        heading.append(f"\nInput [{'#' * filled:.<{_METER_STEPS}}] {health['level_db']:.0f} dB  ", "not bold")
        heading.append(
            "on the air" if health["on_air"] else f"last traffic {clock(health['silent_for'])} ago", "not bold"
        )
        heading.append(f"  {health['backlog']:.0f} s BEHIND" if health["backlog"] >= 3 else "", "red")
    return heading


def _units(cards: list[dict], room: int) -> Table:
    hidden = cards[room:]
    outstanding = sum(card["status"] not in ("accounted", "idle") for card in hidden)
    table = Table(
        "Unit",
        "Status",
        "Count",
        "Location",
        "Assignment",
        caption=f"and {len(hidden)} more, {outstanding} of them outstanding" if hidden else None,
    )
    for card in cards[:room]:
        count = (
            f"{'-' if card['count'] is None else card['count']} of "
            f"{'?' if card['expected'] is None else card['expected']}"
        )
        place = card["location"] if card["presence"] == "on_scene" else card["group"]
        table.add_row(
            plain(card["name"]),
            Text(card["label"], _STYLES[card["status"]]),
            count,
            plain(place),
            plain(card["assignment"]),
        )
    return table


def log_line(entry: ev.Entry) -> Text | None:
    """One entry for a scrolling log, where the screen cannot be redrawn."""
    event, at = entry.event, clock(entry.at)
    if isinstance(event, ev.Heard):
        hearing = event.hearing
        why = f"  ({hearing.reason})" if hearing.verdict == "unsure" else ""
        return plain(f"{at} {hearing.verdict:<8}{hearing.text}{why}", VERDICT_STYLES[hearing.verdict])
    if isinstance(event, ev.Answered):
        return plain(f"{at}         {event.unit}: {event.status.upper()}", _STYLES[event.status])
    if isinstance(event, ev.Said):
        return plain(f"{at} said    {event.text}", "bold cyan")
    if isinstance(event, ev.Fault) and not event.cleared:
        return plain(f"{at} FAULT   {event.text}", "bold red")
    return None
