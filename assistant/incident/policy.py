"""A department's rules, as data. policies/standard.toml explains each setting."""

from typing import Annotated, Literal, get_args

from pydantic import BaseModel, ConfigDict, Field

Seconds = Annotated[int, Field(ge=1, le=3600, strict=True)]
Minutes = Annotated[int, Field(ge=0, le=600, strict=True)]
MaydayDuty = Literal["acknowledge", "clear_channel", "send_rescue"]


class Policy(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    description: str
    report_needs: tuple[Literal["location", "assignment", "count"], ...]
    count_outside: bool
    supervisors_name_units: bool
    one_call_opens_all: bool
    reply_seconds: Seconds
    second_call_seconds: Seconds
    no_reply_sends_rit: bool
    first_par_minutes: Minutes
    par_every_minutes: Minutes
    par_when_under_control: bool
    par_on_transfer: bool
    benchmark_minutes: Minutes
    count_on_entry_and_exit: bool
    accountability_level: Annotated[int, Field(ge=0, le=3, strict=True)]
    announce_staging: bool
    release_needs_check_out: bool
    release_needs_par: bool
    withdraw_before_defensive: bool
    mayday_evacuates: bool
    announce_search_results: bool
    hazard_zone_only: bool = False
    work_minutes: Minutes = 20
    mayday_steps: tuple[MaydayDuty, ...] = get_args(MaydayDuty)
    minimum_crew: dict[str, Annotated[int, Field(ge=1, le=99, strict=True)]]
