"""What a trainee in command means by one order. The companies act on this, and it is what is marked."""

from dataclasses import dataclass, field

from assistant.drill.acts import Act, Acts
from assistant.drill.postings import Posting
from assistant.drill.spots import spots_in

_MOST_SENT = 3


@dataclass(frozen=True)
class Intent:
    units: tuple[str, ...] = ()
    """Those named, the one spoken to first."""
    cues: frozenset[str] = frozenset()
    acts: Acts = field(default_factory=Acts)
    spots: frozenset[str] = frozenset()
    numbers: frozenset[int] = frozenset()
    """Those that belong to no call sign or place."""
    is_a_hail: bool = False
    """It only calls the unit, as "Engine 61 from command" does."""
    is_bare: bool = False
    """It has little but call signs, a verb and a place, as "Ladder 7, go to the roof"."""
    to_everyone: bool = False
    asks_everyone: bool = False
    asks_for_par: bool = False
    completes: bool = False
    may_complete: bool = False
    """It closes a PAR that everyone has answered, and would mean something else before that."""
    posting: Posting | None = None

    def has(self, *cues: str) -> bool:
        return not self.cues.isdisjoint(cues)

    @property
    def clears_the_channel(self) -> bool:
        hushes_all = self.has("hush") and (self.has("everyone") or not self.units)
        return self.acts.include(Act.CLEAR_CHANNEL, hushes_all or self.has("clear_channel"))

    @property
    def asks_for_a_repeat(self) -> bool:
        about_the_count = self.acts.allow(Act.CALL) or self.acts.allow(Act.CHALLENGE)
        return self.acts.include(Act.SAY_AGAIN, self.has("say_again")) or (self.has("say_again") and about_the_count)

    @property
    def sends_someone(self) -> bool:
        is_held_back = self.has("stay") and not self.has("go")
        is_plain = self.has("deploy") and not self.has("work", "conditional", "readies")
        return is_plain or (self.acts.include(Act.SEND, self.has("go")) and not is_held_back)

    @property
    def challenged(self) -> str | None:
        """The crew that is plainly asked who it is missing."""
        return self.units[0] if self.units and Act.CHALLENGE in self.acts.likely and self.has("discrepancy") else None

    @property
    def sought(self) -> str | None:
        """The crew that someone is sent to find."""
        searcher_is_named = len(self.units) > 1 or (self.units and self.has("rit"))
        return self.units[-1] if searcher_is_named and self.acts.include(Act.SEND, self.has("find")) else None

    def acknowledges(self, caller: str | None) -> bool:
        """Telling others of a mayday is no answer to the one who called it."""
        to_the_caller = self.units[:1] == (caller,) and not self.to_everyone and not self.asks_for_par
        if to_the_caller and self.has("mayday", "status") and not self.has("announces"):
            return True
        if Act.ACKNOWLEDGE in self.acts.likely and self.units[:1] in ((), (caller,)) and not self.has("announces"):
            return True
        return self.has("copy") and (to_the_caller or self.has("mayday"))

    def helper_for(self, unit: str | None, rit: str | None, place: str | None = None) -> str | None:
        """The company that it sends to this one. Empty if it sends a rescue team and the drill has none.

        Given the `place` of a mayday, an order to go there is help, whoever is named.
        """
        others = [name for name in self.units if name != unit]
        is_the_rit, is_a_rescue = self.has("rit") or rit in others, Act.SEND in self.acts.likely
        goes_there = bool(self.spots & spots_in(place or "")) and len(others) <= _MOST_SENT and not self.has("work")
        in_few_words = self.is_bare and not self.has("stay") and (is_the_rit or goes_there)
        is_a_question = self.has("asks") and not self.acts.allow(Act.SEND)
        tells_of_it = self.has("victim") or (unit in self.units and not is_a_question)
        says_where = rit in self.units[:1] and goes_there and tells_of_it and not self.has("order", "readies", "stay")
        sends = self.sends_someone or says_where or (in_few_words and (self.has("go") or (is_the_rit and goes_there)))
        # "Engine 61, go and help Ladder 7" sends nobody to Engine 61.
        is_for_it = unit in self.units[1:] or (unit in self.units and (is_a_rescue or is_the_rit or self.has("find")))
        to_help = is_for_it or goes_there or ((is_a_rescue or is_the_rit or self.has("mayday")) and not others[1:])
        if not sends or not to_help or (self.asks_for_par and len(self.units) < 2 and not is_a_rescue):
            return None
        return rit if rit in others else next(iter(others), (rit or "") if self.has("rit") else None)

    def calls_off(self, team: str | None) -> bool:
        """With a place, it corrects the order, and does not take it back."""
        to_the_team = self.units[:1] == (team,) or (self.has("rit") and not self.units)
        return to_the_team and self.has("calls_off") and not self.spots and not self.has("go", "roll_call")

    def searcher_for(self, unit: str, rit: str | None, place: str | None) -> str | None:
        """Likewise for a crew that has not called for help. An order to go somewhere else is other work."""
        elsewhere = self.spots and spots_in(place or "") and not self.spots & spots_in(place or "")
        if unit not in self.units and elsewhere:
            return None
        return self.helper_for(unit, rit, place if self.has("find") or rit in self.units else None)

    def follows_up(self, unit: str, crew: int) -> bool:
        """To give the crew's full number is a follow-up too, if it is given as what was expected."""
        spoken_to = self.units[:1] == (unit,) or not (self.units or self.has("everyone", "mayday", "clear_channel"))
        gives_the_number = crew in self.numbers and (
            self.has("expects") or (len(self.numbers) > 1 and self.acts.allow(Act.CHALLENGE))
        )
        return spoken_to and (gives_the_number or self.acts.include(Act.CHALLENGE, self.has("discrepancy")))
