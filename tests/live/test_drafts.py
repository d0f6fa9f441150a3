"""Recognising during the wait for silence must save time, and change nothing."""

import multiprocessing
import threading

import numpy as np
import pytest

from assistant.audio.segment import LIVE_PAUSE, Segmenter
from assistant.audio.sound import RATE, silence
from assistant.grammar.lexicon import Grammar
from assistant.hearing.engine import EngineChoice
from assistant.live.recogniser_child import Draft, Job, Worker
from assistant.simulation.radio import CHANNELS, transmit, trim
from assistant.voice.embedded import synthesise
from tests.support import ROSTER, traffic

BLOCK = RATE // 50


def as_it_comes(sound):
    """Each draft and transmission, with the second of the sound at which it was given."""
    segmenter, work = Segmenter(LIVE_PAUSE), []
    for at in range(0, len(sound), BLOCK):
        work += [(at / RATE, Job(done)) for done in segmenter.feed(sound[at : at + BLOCK])]
        if (so_far := segmenter.draft()) is not None:
            work.append((at / RATE, Draft(so_far)))
    return work


def with_afterthought():
    first, second = (trim(synthesise(text)) for text in ("Engine sixty one, par three,", "one missing."))
    return np.concatenate([silence(1), first, silence(0.5), second, silence(2)])


class Counting:
    """The real engine, noting the reads that it finished."""

    def __init__(self, engine):
        self.engine, self.finished = engine, 0

    def read(self, *arguments):
        readings = self.engine.read(*arguments)
        self.finished += 1
        return readings


@pytest.fixture(scope="module")
def engine():
    return EngineChoice().load()


@pytest.fixture
def child(engine):
    ours, theirs = multiprocessing.Pipe()
    counting = Counting(engine)
    worker = Worker(theirs, counting, Grammar(ROSTER))

    def work_through(*pieces):
        """All are waiting from the start. Returns the hearings of the last, if it is a job."""
        threading.Thread(target=lambda: [ours.send((piece, None)) for piece in pieces], daemon=True).start()
        for _ in pieces:
            worker.step()
        return ours.recv()[0] if isinstance(pieces[-1], Job) else None

    return work_through, counting


@pytest.mark.parametrize("channel", ["analog", "p25", "harsh"])
@pytest.mark.parametrize("line_noise", [0, 3e-4])
def test_the_last_draft_is_the_transmission_itself_and_comes_sooner(channel, line_noise):
    sound = traffic("Ladder 7, roof, PAR 4", channel=channel)
    sound += line_noise * np.random.default_rng(0).standard_normal(len(sound))
    *_, (drafted, draft), (ended, job) = as_it_comes(sound)
    assert np.array_equal(draft.samples, job.samples)
    assert drafted < ended


def test_a_drafted_transmission_is_not_read_again(child):
    work_through, engine = child
    *_, (_, draft), (_, job) = as_it_comes(traffic("Ladder 7, roof, PAR 4"))
    (hearing,) = work_through(draft, job)
    assert (hearing.verdict, hearing.message.count, engine.finished) == ("sure", 4, 1)


def test_a_draft_that_would_clear_a_unit_counts_for_nothing_when_the_speaker_goes_on(child):
    work_through, _ = child
    work = [piece for _, piece in as_it_comes(with_afterthought())]
    assert [type(piece) for piece in work].count(Job) == 1
    assert any(2 * RATE < len(piece.samples) + RATE < len(work[-1].samples) for piece in work)
    for draft in work[:-1]:
        work_through(draft)
    (hearing,) = work_through(work[-1])
    assert (hearing.message.unit, hearing.message.missing) == ("Engine 61", 1)


def test_an_overtaken_draft_is_abandoned(child):
    work_through, engine = child
    *_, (_, job) = as_it_comes(with_afterthought())
    work_through(Draft(job.samples[: 2 * RATE]), job)
    assert engine.finished == 1


def test_speech_that_never_pauses_is_drafted_on_the_way():
    speech = trim(synthesise("We have heavy smoke on the second floor and need another line up here"))
    sound = transmit(np.tile(speech, 14 * RATE // len(speech) + 1), CHANNELS["analog"], np.random.default_rng(0))
    (drafted, draft), *_, (ended, job) = as_it_comes(np.concatenate([silence(1), sound, silence(2)]))
    assert drafted < ended - 3
    assert np.array_equal(draft.samples[: 8 * RATE], job.samples[: 8 * RATE])
