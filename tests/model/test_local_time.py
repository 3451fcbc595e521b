from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tdvrp.model.local_time import LocalTime


@pytest.mark.parametrize(
    ("zone", "day"),
    [
        ("Europe/Berlin", "2030-03-30"),
        ("Europe/Berlin", "2030-10-26"),
        ("America/Santiago", "2025-09-06"),  # skips midnight
        ("Australia/Lord_Howe", "2025-04-05"),  # by half an hour
        ("Asia/Kathmandu", "2030-01-01"),
    ],
)
def test_the_clocks_agree_with_watching_them_minute_by_minute(zone, day):
    local = LocalTime(datetime.fromisoformat(day), ZoneInfo(zone), hour=60)
    begin = local.date.replace(tzinfo=local.zone).astimezone(UTC)
    shown = [(begin + timedelta(minutes=k)).astimezone(local.zone) for k in range(2000)]
    walls = [(each.replace(tzinfo=None) - local.date) / timedelta(minutes=1) for each in shown]
    for minute in range(0, 1900, 7):
        assert local.moment(minute).isoformat() == shown[minute].isoformat()
        assert local.time(shown[minute]) == pytest.approx(minute)
        assert local.wall(minute) == pytest.approx(walls[minute])
        first = next(k for k, wall in enumerate(walls) if wall >= minute)
        assert local.real(minute) == pytest.approx(first)
