"""A break's several windows, its `max_load`, and windows that a shift does not meet."""

import pytest

import tdvrp
from tdvrp.model.rules.breaks import openings

pytestmark = pytest.mark.filterwarnings("error")
H = 3600
TWO_WINDOWS = "window: [14:00-14:30, 11:00-13:00]"


def van(rest, shift="08:00-18:00"):
    return f"[{{id: van, start: D, shift: {shift}, capacity: {{kg: 90}}, break: {{{rest}}}}}]"


def test_several_windows_make_one_break_for_each_day(read):
    problem = read(vehicles=van(f"duration: 30, {TWO_WINDOWS}", "13:30-42:00"))
    assert [openings(rest) for rest in problem.vehicles[0].breaks] == [
        [(14 * H, 14.5 * H)],
        [(35 * H, 37 * H), (38 * H, 38.5 * H)],
    ]


@pytest.mark.parametrize(("terms", "count"), [("", 0), ("after: 2h", 1), ("always: true", 1)])
def test_a_break_outside_the_shift_is_kept_if_a_tour_can_owe_it(read, terms, count):
    problem = read(vehicles=van(f"duration: 30, window: 06:00-07:00, {terms}"))
    assert len(problem.vehicles[0].breaks) == count


def test_its_terms_are_written_back(read, tmp_path):
    listed = read(vehicles=van(f"duration: 30, {TWO_WINDOWS}, max_load: {{KG: 5}}, always: true"))
    (rest,) = listed.vehicles[0].breaks
    assert (rest.window, rest.max_load, rest.always) == ((11 * H, 14.5 * H), {"kg": 5}, True)
    tdvrp.write_problem(listed, tmp_path / "again.yaml")
    assert tdvrp.read(tmp_path / "again.yaml").vehicles[0].breaks == (rest,)


def test_in_a_table_each_window_is_a_break_of_its_own(read):
    table = (
        "id,start,capacity.kg,break.duration,break.window,break.max_load.kg\n"
        "van,D,90,30,11:00-13:00|14:00-14:30,5\n"
    )
    rests = read({"vans.csv": table}, vehicles="vans.csv").vehicles[0].breaks
    assert [(rest.window[0], rest.max_load) for rest in rests] == [
        (11 * H, {"kg": 5}),
        (14 * H, {"kg": 5}),
    ]


def test_a_window_that_cannot_be_read_is_one_fault(refusal):
    assert "faults" not in refusal(vehicles=van("duration: 30, window: noon"))


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("window: []", "at least one window"),
        ("window: 11:00-13:00, always: true, after: 5h", "'always' goes with a 'window' alone"),
        ("window: 11:00-13:00, max_load: {m3: 1}", "a capacity in 'm3'"),
    ],
)
def test_contradictions_are_refused(refusal, rest, words):
    assert words in refusal(vehicles=van(f"duration: 30, {rest}"))
