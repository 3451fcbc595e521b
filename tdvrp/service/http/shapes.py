"""What requests may say, and what the answers hold. `/openapi.json` is made from these."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, WithJsonSchema

from tdvrp.service.messages import Json


def _described_as(name: str) -> WithJsonSchema:
    """For content that the problem file's reader checks. `description.py` adds its schema."""
    return WithJsonSchema({"x-schema": name})


Order = Annotated[Json, _described_as("Order")]
Event = Annotated[Json, _described_as("Event")]
Window = Annotated[
    str, Field(max_length=100, pattern="^[^|]*[0-9][^|]*$", examples=["13:00-14:00"])
]
Now = Annotated[
    str | None,
    Field(
        max_length=50, examples=["11:00"], description="The day's time. It never runs backwards."
    ),
]
MAX_ENTRIES = 5_000


class _Request(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    def given(self) -> Json:
        """Return the keys that have a value."""
        return self.model_dump(exclude_none=True, exclude={"api_key"})


class Search(_Request):
    """The only options of the solver that a request can set. None names a file or a module."""

    time_limit: float | None = Field(None, ge=0, description="Seconds of search")
    iterations: int | None = Field(None, ge=0, le=10**12, description="Gives repeatable plans")
    effort: Literal["quick", "default", "high"] | None = Field(None, description="Without a limit")
    seed: int | None = Field(None, ge=0, lt=2**31)
    on_time: float | None = Field(None, gt=0, le=0.995, description="Each stop's least chance")


class DayQuery(Search):
    api_key: str | None = Field(None, description="The token")


class JobQuery(DayQuery):
    workers: int = Field(1, ge=1, description="The cores that it waits for and uses")


class Replanning(Search):
    """By default the search takes half a second. `assume` and `freeze` hold from now on."""

    now: Now = None
    assume: Literal["planned", "reported"] | None = None
    freeze: int | None = Field(None, ge=0, le=10**6, description="Next stops that stay as they are")
    change_cost: float | None = Field(None, ge=0, le=1e12, description="For each order that moves")


class Inquiry(_Request):
    order: Order
    windows: list[Window] = Field(min_length=1, max_length=48)
    now: Now = None


class Booking(_Request):
    order: Order
    window: Window
    now: Now = None
    max_cost: float | None = Field(None, description="Refuse it if it has become dearer than this")


class Error(BaseModel):
    code: int = Field(description="1 internal, 2 input, 3 routing, 4 too large")
    error: str


class Health(BaseModel):
    status: Literal["ready", "starting"]


class Unserved(BaseModel):
    item: str
    reason: str


class Summary(BaseModel):
    cost: float
    tours: int
    unserved: list[Unserved]
    forced: list[str] = Field(description="The rules that events force the plan to break")
    warnings: list[str]


class Job(BaseModel):
    id: str
    state: Literal["queued", "running", "stopping", "done", "stopped", "failed"]
    version: int = Field(description="Rises with each saved plan")
    progress: dict[str, Any] | None = Field(description="phase, seconds, iterations, cost and more")
    plan: Summary | None
    error: str | None


class Waiting(BaseModel):
    orders: list[Json]
    events: list[Json]


class DayVersion(BaseModel):
    id: str
    version: int


class Day(DayVersion):
    plan: Summary
    waiting: Waiting = Field(description="What the next plan will take in")


class Accepted(BaseModel):
    accepted: int = Field(description="How many of them were new")
    warnings: list[str]


class Quote(BaseModel):
    window: list[str]
    cost: float | None = Field(description="What booking adds to the plan's cost")
    vehicle: str | None
    tour: int | None
    time: str | None
    reason: str | None = Field(description="Why the window is not possible")


class Quotes(BaseModel):
    version: int
    quotes: list[Quote]


class NewPlan(BaseModel):
    version: int
    plan: Summary


class Booked(NewPlan):
    quote: Quote


class Change(BaseModel):
    item: str
    action: str
    old_driver: str | None
    new_driver: str | None
    old_time: str | None
    new_time: str | None


class Driver(BaseModel):
    driver: str
    tour: int | None
    sheet: str = Field(description="A path that shows this driver's newest sheet, with no token")
    changes: list[Change]


class Drivers(BaseModel):
    version: int
    since: int
    drivers: list[Driver]
