"""Choose and load a recogniser."""

from dataclasses import dataclass
from pathlib import Path

from assistant.errors import InputError
from assistant.hearing.reading import Engine
from assistant.hearing.second_look import SecondLook
from assistant.native import explain_import

ENGINES = ("moonshine", "vosk")


@dataclass(frozen=True)
class EngineChoice:
    name: str = "moonshine"
    model: Path | None = None

    def __post_init__(self) -> None:
        if self.name not in ENGINES:
            raise InputError(f"There is no engine named '{self.name}'. Give --engine one of: {', '.join(ENGINES)}.")

    def describe(self) -> str:
        if self.name != "moonshine":
            return self.name
        from assistant.hearing.moonshine.models import describe

        return describe(self.model)

    def load(self) -> Engine:
        try:
            if self.name == "vosk":
                from assistant.hearing.vosk_engine import VoskEngine

                return VoskEngine(self.model)
            from assistant.hearing.moonshine.search import MoonshineEngine

            return SecondLook(MoonshineEngine(self.model))
        except ImportError as error:
            raise InputError(explain_import(error)) from error
