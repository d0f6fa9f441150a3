"""Format 1 stored every message with the same sixteen keys, and some meanings as words in `detail`."""

from typing import Any

Stored = dict[str, Any]


def messages_of(old: Stored) -> list[Stored]:
    """The same in format 2. Keys that a kind does not have there are left for the reader to pass over."""
    return [part | _changes(part) for part in (old, *old["also"])]


def _changes(old: Stored) -> Stored:
    detail = old["detail"] or ""
    match old["kind"]:
        case "other" if detail == "courtesy":
            return {"kind": "courtesy"}
        case "assignment" if detail and old["supervisor"]:
            return {"kind": "subordination", "division": detail, "branch": old["supervisor"]}
        case "par_request":
            return {"others": [mention["unit"] for mention in old["mentions"]], "bare": detail == "bare"}
        case "par_report":
            return {"corrects": detail == "correction"}
        case "hail":
            return {"answers": detail == "go ahead"}
        case "acknowledgement":
            return {"withdrawing": detail == "withdrawing"}
        case "mayday":
            return {"words": detail, "by_the_word": detail.endswith("mayday"), "secondhand": detail == "the mayday"}
        case "benchmark":
            return {"patient_found": detail == "patient found"}
        case "accountability_level":
            return {"level": old["count"]}
    return {"words": detail}
