"""Write an announcement the way it should sound."""

import re

from assistant.words.numbers import say

_WORDS = {"PAR": "par", "RIT": "rit", "RIC": "rick", "IC": "I C"}


def speakable(text: str) -> str:
    """`Engine 131` becomes `Engine one thirty one`, as crews say it."""
    text = re.sub(
        r"\b(?:(\d+):)?(\d\d):\d\d\b", lambda found: f"minute {60 * int(found[1] or 0) + int(found[2])}", text
    )
    text = re.sub(r"\d+", lambda found: say(int(found[0])), text)
    text = re.sub(r"\b(PAR|RIT|RIC|IC)\b", lambda found: _WORDS[found[0]], text)
    return re.sub(r"[\[\]<>]", " ", text)  # synthesisers read these as markup


def speaking_seconds(text: str) -> float:
    """Roughly how long it takes to say."""
    return 0.35 * len(text.split())
