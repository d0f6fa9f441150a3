"""Numbers as crews say them. Matching is exact: a number is never guessed."""

from collections.abc import Sequence

UNITS = ["zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine"]
TEENS = ["ten", "eleven", "twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"]
TENS = ["twenty", "thirty", "forty", "fifty", "sixty", "seventy", "eighty", "ninety"]
VALUES = (
    {word: value for value, word in enumerate(UNITS + TEENS)}
    | {word: 20 + 10 * index for index, word in enumerate(TENS)}
    | {"niner": 9, "oh": 0}
)
SCALES = {"hundred": 100, "thousand": 1000}
QUANTITIES = {"a": 1, "an": 1, "both": 2, "pair": 2, "me": 1, "myself": 1}


def is_number(word: str) -> bool:
    return word.isdigit() or word in SCALES or (word in VALUES and word != "oh")


def value_of(words: Sequence[str]) -> int:
    """Read "sixty one", "six one", "one thirty one", "fourteen oh one", "two hundred and five" or "61"."""
    words = [word for word in words if word != "and"]
    if len(words) == 1 and words[0] in QUANTITIES:
        return QUANTITIES[words[0]]
    for name in ("thousand", "hundred"):
        if name in words:
            at = words.index(name)
            return value_of(words[:at]) * SCALES[name] + value_of(words[at + 1 :])
    digits = ""
    for index, word in enumerate(words):
        if index and words[index - 1] in TENS and 0 < VALUES.get(word, 0) < 10:
            digits = digits[:-1]
        digits += word if word.isdigit() else str(VALUES[word])
    return int(digits or 0)


def say(number: int) -> str:
    """The usual spoken form: 61 is "sixty one", 131 "one thirty one", 1401 "fourteen oh one"."""
    if number < 20:
        return (UNITS + TEENS)[number]
    if number < 100:
        return TENS[number // 10 - 2] + (f" {UNITS[number % 10]}" if number % 10 else "")
    if number >= 10000:
        return say_digits(number)
    if number % 1000 == 0:
        return f"{UNITS[number // 1000]} thousand"
    head, tail = divmod(number, 100)
    if tail == 0:
        return f"{say(head)} hundred"
    return f"{say(head)} {'oh ' if tail < 10 else ''}{say(tail)}"


def say_digits(number: int) -> str:
    return " ".join(UNITS[int(digit)] for digit in str(number))


def spoken_forms(number: int) -> list[str]:
    """The ways a call sign's number is said, the usual one first."""
    forms = [say(number), say_digits(number), say_digits(number).replace("zero", "oh")]
    if 100 < number < 1000 and number % 100:
        forms.append(f"{UNITS[number // 100]} hundred {say(number % 100)}")
    return list(dict.fromkeys(forms))
