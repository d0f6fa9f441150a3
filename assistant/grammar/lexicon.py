"""The grammar for one roster, and the prediction of what may be said next."""

from collections.abc import Iterable, Sequence
from functools import cached_property, lru_cache

from rapidfuzz import process
from rapidfuzz.distance import OSA

from assistant.errors import InputError
from assistant.grammar import template
from assistant.grammar.book import Book, load_book
from assistant.grammar.template import Chain, Choice, Node, Remainder, Words
from assistant.roster.callsign import words_of
from assistant.roster.model import Roster, Unit
from assistant.words.numbers import is_number, spoken_forms
from assistant.words.text import tokenise

DEFAULT_WAKE_WORD = "computer"
_MISSPELLABLE = (
    "room",
    "task",
    "type",
    "letter",
    "people",
    "area",
    "command",
    "roster_town",
    "roster_place",
    "roster_task",
)
_URGENT_WORDS = ("mayday", "missing", "unaccounted", "evacuate", "collapse", "flashover", "backdraft", "explosion")


def _literal(words: Sequence[str]) -> Node:
    """Match these words, with each number in any spoken form."""

    def forms(word: str) -> Node:
        spoken = (
            [Chain(tuple(Words((w,)) for w in form.split())) for form in spoken_forms(int(word))]
            if word.isdigit()
            else []
        )
        return template.choice([Words((word,)), *spoken])

    return Chain(tuple(map(forms, words)))


def _any_of(phrases: Iterable[Sequence[str]]) -> Node:
    return Choice(tuple(_literal(words) for words in sorted({tuple(words) for words in phrases if words})))


class State:
    """Every place in the grammar that the words so far could have reached."""

    def __init__(self, grammar: "Grammar", remainders: Iterable[Remainder]) -> None:
        self._grammar = grammar
        self._moves: dict[str, set[Remainder]] = {}
        self.complete = False
        for remainder in remainders:
            for words, rest in template.predict(remainder, grammar.rules):
                self.complete |= words is None
                for word in words.options if words else ():
                    self._moves.setdefault(word, set()).add(rest)
        self._prefixes = {word[:size] for word in self._moves for size in range(len(word) + 1)}
        self._next: dict[str, State | None] = {}

    def may_start(self, letters: str) -> bool:
        return letters in self._prefixes or (self.complete and letters in self._grammar.start._prefixes)

    def after(self, word: str) -> "State | None":
        """None if the grammar does not allow the word here. A finished phrase may be followed by any other."""
        if word not in self._next:
            remainders = self._moves.get(word, set()) | (
                self._grammar.start._moves.get(word, set()) if self.complete else set()
            )
            if not remainders:
                return None
            self._next[word] = self._grammar.state(frozenset(remainders))
        return self._next[word]


class Grammar:
    def __init__(self, roster: Roster | None = None, wake_word: str = DEFAULT_WAKE_WORD) -> None:
        self.book = load_book()
        self.roster = roster or Roster()
        self.wake_word = wake_word
        self.wake = tokenise(wake_word).words
        if not self.wake or not all(word.isalpha() for word in self.wake):
            raise InputError(f"The wake word '{wake_word}' must be one or more plain words.")
        units, signs = self.roster.units.values(), self.roster.call_signs
        irregular = [name for name, sign in signs.items() if sign.number is None or sign.number > 9999 or "-" in name]
        self.members = {
            words: member.name
            for unit in units
            for member in unit.members
            for words in (tokenise(member.name).words, tokenise(member.name).words[-1:])
        }
        self.rules = self.book.rules | {
            "roster_type": _any_of(sign.type for sign in signs.values() if sign.number is not None),
            "roster_town": _any_of(sign.town for sign in signs.values()),
            "roster_name": _any_of(map(words_of, irregular + [alias for unit in units for alias in unit.aliases])),
            "roster_place": _any_of(tokenise(place).words for unit in units for place in (unit.location or "",)),
            "roster_area": _any_of(
                tokenise(area or "").words for unit in units for area in (unit.supervisor, unit.branch)
            ),
            "roster_task": _any_of(tokenise(unit.assignment or "").words for unit in units),
            "roster_member": _any_of(self.members),
            "wake": _literal(self.wake),
        }
        self.matcher = template.Matcher(self.rules)
        self._states: dict[frozenset[Remainder], State] = {}

    def state(self, remainders: frozenset[Remainder]) -> State:
        if remainders not in self._states:
            self._states[remainders] = State(self, remainders)
        return self._states[remainders]

    @cached_property
    def start(self) -> State:
        phrases: list[Remainder] = [(node,) for nodes in self.book.phrases.values() for node in nodes]
        commands: list[Remainder] = [
            (self.rules["wake"], node) for nodes in self.book.commands.values() for node in nodes
        ]
        state = State(self, phrases + commands)
        state.complete = True
        return state

    @cached_property
    def openers(self) -> dict[str, list[tuple[str, Node]]]:
        """The phrases that can start with each word, in the order of the data."""
        index: dict[str, list[tuple[str, Node]]] = {}
        for tag, nodes in self.book.phrases.items():
            for node in nodes:
                for word in self.matcher.first_words(node)[0]:
                    index.setdefault(word, []).append((tag, node))
        return index

    @cached_property
    def _first_words_of_cues(self) -> dict[str, frozenset[str]]:
        firsts = self.matcher.first_words
        return {name: frozenset().union(*(firsts(node)[0] for node in cue)) for name, cue in self.book.cues.items()}

    def cue_openers(self, name: str, word: str) -> list[Node]:
        """The templates of a cue that can start with a word."""
        forms = word, template.symbol(word)
        if self._first_words_of_cues[name].isdisjoint(forms):
            return []
        return [node for node in self.book.cues[name] if not self.matcher.first_words(node)[0].isdisjoint(forms)]

    @cached_property
    def vocabulary(self) -> frozenset[str]:
        tables = (self.book.phrases, self.book.commands)
        nodes = [*self.rules.values(), *(node for table in tables for nodes in table.values() for node in nodes)]
        return frozenset(word for node in nodes for word in template.literals(node)).union(self.book.words["not_yet"])

    @cached_property
    def _misspellable(self) -> list[str]:
        words = {word for rule in _MISSPELLABLE for word in template.literals(self.rules[rule])}
        return [*_URGENT_WORDS, *sorted(word for word in words if len(word) > 4 and not is_number(word))]

    def respell(self, word: str) -> str:
        """Mend one slip in a typed word. Numbers and the words that clear a unit are never a target."""
        if word in self.vocabulary or len(word) < 6 or not word.isalpha():
            return word
        near = process.extractOne(word, self._misspellable, scorer=OSA.distance, score_cutoff=1)
        return near[0] if near and near[0][0] == word[0] and not word.startswith(near[0]) else word


def grammar_for(roster: Roster, wake_word: str = DEFAULT_WAKE_WORD) -> Grammar:
    """A grammar builds its indexes as it is used, so the last few are kept."""
    return _kept_grammar(tuple(roster.units.values()), wake_word, load_book())


@lru_cache(8)
def _kept_grammar(units: tuple[Unit, ...], wake_word: str, _book: Book) -> Grammar:
    return Grammar(Roster(units), wake_word)
