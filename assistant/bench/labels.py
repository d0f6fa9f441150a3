"""Read a folder of labelled clips."""

from pathlib import Path

from pydantic import BaseModel, ValidationError

from assistant.audio import decode
from assistant.errors import InputError
from assistant.textfile import read_text


class Label(BaseModel, coerce_numbers_to_str=True):
    id: str
    kind: str
    unit: str | None = None
    count: int | None = None
    missing: int | None = 0
    say: str = ""


def read_labels(path: Path) -> list[Label]:
    labels: dict[str, Label] = {}
    for number, line in enumerate(read_text(path).splitlines(), 1):
        if line.strip():
            try:
                label = Label.model_validate_json(line)
            except ValidationError as error:
                fault = error.errors()[0]
                raise InputError(
                    f"{path}, line {number}: {' '.join(map(str, fault['loc']))} {fault['msg']}. "
                    "See docs/recognition.md."
                ) from error
            if labels.setdefault(label.id, label) is not label or (label.kind == "par_report" and not label.unit):
                raise InputError(
                    f"{path}, line {number}: each clip needs an id of its own, and a report needs its unit."
                )
    if not labels:
        raise InputError(f"{path}: it holds no labels. Write one line of JSON for each clip.")
    return list(labels.values())


def find_clips(folder: Path, labels: list[Label]) -> dict[str, list[tuple[Label, Path]]]:
    """Each folder of clips is a channel, and must hold a clip for every label."""
    channels = {}
    for place in [folder, *sorted(path for path in folder.iterdir() if path.is_dir())]:
        files = {path.stem: path for path in place.iterdir() if path.suffix.lower() in decode.SUFFIXES}
        lacking = [label.id for label in labels if label.id not in files]
        if len(lacking) < len(labels):
            if lacking:
                raise InputError(
                    f"{place}: there is no clip for {', '.join(lacking[:5])}. Add it, or remove its label."
                )
            channels[place.resolve().name] = [(label, files[label.id]) for label in labels]
    if not channels:
        raise InputError(
            f"{folder}: no clip is named for a label. Put them in a folder for each channel, as analog/ID.flac."
        )
    return channels
