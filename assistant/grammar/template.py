"""The template language: `(a|b)` chooses, `[a]` is optional, `<rule>` includes, `{slot}` includes and captures.

One tree serves matching (the parser), prediction (the recogniser) and sampling (drills).
"""

import random
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

DIGITS = "#"
"""Stands for a typed number of one to four digits."""


@dataclass(frozen=True, eq=False)
class Words:
    options: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Chain:
    parts: tuple["Node", ...]


@dataclass(frozen=True, eq=False)
class Choice:
    options: tuple["Node", ...]


@dataclass(frozen=True, eq=False)
class Reference:
    rule: str
    captures: bool


Node = Words | Chain | Choice | Reference
Rules = Mapping[str, Node]
Captures = tuple[tuple[str, int, int], ...]
Matches = list[tuple[int, Captures]]
Memo = dict[tuple[str, int], Matches]
Remainder = tuple[Node, ...]
"""What is still to be said of a template."""

_TOKEN = re.compile(r"\{\w+\}|<\w+>|[\w'#]+|\S")
_CLOSERS = {"(": ")", "[": "]"}


def choice(options: Sequence[Node]) -> Node:
    """Join alternatives, folding single words into one set so that long lists cost one step."""
    words = tuple(word for option in options if isinstance(option, Words) for word in option.options)
    merged = [option for option in options if not isinstance(option, Words)] + ([Words(words)] if words else [])
    return merged[0] if len(merged) == 1 else Choice(tuple(merged))


@cache
def parse(template: str) -> Node:
    """Raise ValueError, naming the fault, for a template that is not well formed."""
    return _parse_until(iter(_TOKEN.findall(template.lower())), None)


def _parse_until(tokens: Iterator[str], closer: str | None) -> Node:
    branches: list[list[Node]] = [[]]
    for token in tokens:
        if token == closer:
            break
        if token == "|":
            branches.append([])
        else:
            branches[-1].append(_parse_token(token, tokens))
    else:
        if closer:
            raise ValueError(f"'{closer}' is missing")
    return choice([parts[0] if len(parts) == 1 else Chain(tuple(parts)) for parts in branches])


def _parse_token(token: str, tokens: Iterator[str]) -> Node:
    if token in _CLOSERS:
        inner = _parse_until(tokens, _CLOSERS[token])
        return inner if token == "(" else Choice((inner, Chain(())))
    if token in ")]{}<>":
        raise ValueError(f"'{token}' is out of place")
    if token[0] in "{<":
        return Reference(token[1:-1], captures=token[0] == "{")
    return Words((token,))


def references(node: Node) -> Iterator[str]:
    if isinstance(node, Reference):
        yield node.rule
    elif not isinstance(node, Words):
        for child in node.parts if isinstance(node, Chain) else node.options:
            yield from references(child)


def literals(node: Node) -> Iterator[str]:
    """The words written in a template itself, without those of the rules it includes."""
    if isinstance(node, Words):
        yield from node.options
    elif not isinstance(node, Reference):
        for child in node.parts if isinstance(node, Chain) else node.options:
            yield from literals(child)


def symbol(word: str) -> str:
    return DIGITS if word.isdigit() and len(word) <= 4 else word


class Matcher:
    """Matches templates against words, trying only the branches that can start with the word in hand."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._firsts: dict[Node, tuple[frozenset[str], bool]] = {}
        self._options: dict[tuple[Choice, str], list[Node | None]] = {}

    def first_words(self, node: Node) -> tuple[frozenset[str], bool]:
        """The words that a template can start with, and whether it can match none at all."""
        if node not in self._firsts:
            self._firsts[node] = self._find_first_words(node)
        return self._firsts[node]

    def _find_first_words(self, node: Node) -> tuple[frozenset[str], bool]:
        if isinstance(node, Words):
            return frozenset(node.options), False
        if isinstance(node, Reference):
            return self.first_words(self._rules[node.rule])
        if isinstance(node, Choice):
            found = [self.first_words(option) for option in node.options]
            return frozenset().union(*(words for words, _ in found)), any(optional for _, optional in found)
        firsts = frozenset[str]()
        for part in node.parts:
            words, optional = self.first_words(part)
            firsts |= words
            if not optional:
                return firsts, False
        return firsts, True

    def match(self, node: Node, words: Sequence[str], at: int, memo: Memo | None = None) -> Matches:
        """Each end position, with the slots' spans, at which the template matches from `at`.

        Calls on the same words may share a memo.
        """
        firsts, optional = self._firsts.get(node) or self.first_words(node)
        if at >= len(words) or not (words[at] in firsts or (DIGITS in firsts and symbol(words[at]) == DIGITS)):
            return [(at, ())] if optional else []
        return self._match_opened(node, words, at, {} if memo is None else memo)

    def _match_opened(self, node: Node, words: Sequence[str], at: int, memo: Memo) -> Matches:
        """For a template that can start with the word at `at`."""
        if isinstance(node, Words):
            return [(at + 1, ())]
        if isinstance(node, Reference):
            if (inner := memo.get((node.rule, at))) is None:
                inner = memo[node.rule, at] = self._match_opened(self._rules[node.rule], words, at, memo)
            return [(end, ((node.rule, at, end), *spans)) for end, spans in inner] if node.captures else inner
        found: Matches = []
        if isinstance(node, Choice):
            for option in self._options_at(node, words[at]):
                found += self._match_opened(option, words, at, memo) if option else [(at, ())]
            return found
        found.append((at, ()))
        for part in node.parts:
            reached, found = found, []
            for start, got in reached:
                matches = self.match(part, words, start, memo)
                found += [(end, got + more) for end, more in matches] if got else matches
            if not found:
                break
        return found

    def _options_at(self, node: Choice, word: str) -> list[Node | None]:
        """Those that can start with the word, and None for each other that can match no words."""
        if (options := self._options.get((node, word))) is None:
            options = self._options[node, word] = []
            for option in node.options:
                firsts, optional = self.first_words(option)
                opens = word in firsts or symbol(word) in firsts
                options += [option] if opens else [None] * optional
        return options


def predict(remainder: Remainder, rules: Rules) -> Iterator[tuple[Words | None, Remainder]]:
    """Yield each set of words that may come next with what follows it; None where the template may end."""
    if not remainder:
        yield None, ()
        return
    node, rest = remainder[0], remainder[1:]
    if isinstance(node, Words):
        yield node, rest
    elif isinstance(node, Chain):
        yield from predict(node.parts + rest, rules)
    elif isinstance(node, Reference):
        yield from predict((rules[node.rule], *rest), rules)
    else:
        for option in node.options:
            yield from predict((option, *rest), rules)


def sample(node: Node, rules: Rules, rng: random.Random, slots: Mapping[str, str]) -> list[str]:
    """Say a template one way. `slots` fixes the words of any rule by its name."""
    if isinstance(node, Words):
        return [rng.choice(_spoken(node))]
    if isinstance(node, Reference):
        return slots[node.rule].split() if node.rule in slots else sample(rules[node.rule], rules, rng, slots)
    if isinstance(node, Chain):
        return [word for part in node.parts for word in sample(part, rules, rng, slots)]
    weights = [_weight(option, rules, slots) for option in node.options]
    return sample(rng.choices(node.options, weights)[0], rules, rng, slots)


def sayable(node: Node, rules: Rules, slots: Mapping[str, str]) -> bool:
    return _weight(node, rules, slots) > 0


def _spoken(node: Words) -> list[str]:
    return [word for word in node.options if word != DIGITS and not word[0].isdigit()]


def _weight(node: Node, rules: Rules, slots: Mapping[str, str]) -> int:
    """Zero for a branch that cannot be said: typed digits, or a rule that the roster left empty."""
    if isinstance(node, Words):
        return len(_spoken(node))
    if isinstance(node, Reference):
        return int(node.rule in slots or _weight(rules[node.rule], rules, slots) > 0)
    if isinstance(node, Chain):
        return int(all(_weight(part, rules, slots) for part in node.parts))
    return int(any(_weight(option, rules, slots) for option in node.options))
