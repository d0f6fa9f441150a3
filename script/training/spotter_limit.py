"""Fit the second spotter's limit, and check it on other speakers: python -m script.training.spotter_limit WORK.

It rewrites assistant/hearing/faint_mayday.json. WORK is as for training.
"""

import json
import sys
from collections import Counter
from pathlib import Path

from assistant.hearing.alarms import FAINT_LIMIT, SPOTTED
from assistant.hearing.moonshine.network import Decoding, Network
from script.corpora.masked import masked_clips

CLIPS = 1200


def main(work: Path) -> None:
    network, folder = Network(), work / "held-out"
    talk = (clip.sound for clip in masked_clips(folder, "tune", CLIPS) if not clip.mayday)
    limit = round(max(network.faint_mayday(sound) or 0 for sound in talk), 2)
    FAINT_LIMIT.write_text(json.dumps({"limit": limit}) + "\n")
    clips, first, either = (Counter[tuple[bool, str]]() for _ in range(3))
    for sound, mayday, under in masked_clips(folder, "report", CLIPS):
        key, spotted = (mayday, under), (Decoding(network, sound).mayday or 0) > SPOTTED
        clips[key] += 1
        first[key] += spotted
        either[key] += spotted or (network.faint_mayday(sound) or 0) > limit
    print(f"The limit is {limit}.\n| Said | Under | Clips | First spotter | Either |")
    for key in sorted(clips, reverse=True):
        print(f"| {'Mayday' if key[0] else 'Other talk'} | {key[1]} | {clips[key]} | {first[key]} | {either[key]} |")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
