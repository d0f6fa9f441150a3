from assistant.audio.sound import to_pcm
from assistant.incident.announcer import Announcer
from assistant.live.announcing import Announcing
from assistant.live.clock import Clock
from assistant.live.feed import Feed
from assistant.live.speaker import Speaker
from assistant.voice.synthesis import VoiceChoice
from tests.support import ALL_CALL, Fireground, radio


def test_words_not_yet_begun_give_way_to_traffic_and_are_said_later():
    fire = Fireground(ALL_CALL, "Ladder 7, PAR 3")
    clock = Clock(fire.now)
    quiet, busy = (Feed("radio", clock, lambda feed, transmission: None) for _ in range(2))
    busy.take(to_pcm(radio("Engine 61, Division 1, PAR 3")))
    speaker = Speaker(clock, "no such speaker", VoiceChoice.AUTO)
    announcing = Announcing(fire.incident, Announcer(), speaker, clock, lambda: None)
    for feed in (quiet, busy, busy, quiet):
        announcing.step(fire.now + 5, feed, recognising=False)
    speaker.interrupt()
    quiet.stop()
    busy.stop()
    first, cut, again = (entry.event for entry in fire.incident.entries[-3:])
    assert (cut.type, again.text) == ("interrupted", first.text)
    assert "Ladder 7 is short" in first.text
