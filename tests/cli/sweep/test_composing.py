"""A job that is copied from another is the job that Hydra would have composed."""

import pytest
from hydra.types import RunMode

from tdvrp.cli.config.composition import composer
from tdvrp.cli.sweep.composing import JobComposer, job_of

HOT = "++operators.acceptance.hot"


@pytest.mark.parametrize(
    ("shared", "first", "second", "is_copied"),
    [
        (
            "effort=quick",
            f"instance='a.vrp' seed=0 time_limit=0.5 {HOT}=1.5 ++operators.mix.tails.weight=1",
            f"instance='b,\\'.vrp' seed=7 time_limit=2 {HOT}=2 ++operators.mix.tails.weight=0.5",
            True,
        ),
        ("instance=a iterations=${seed}", "seed=1", "seed=2", False),
        ("instance=a", "+trial=1", "+trial=2", False),
        ("instance=a ++operators.acceptance={hot:1}", f"{HOT}=1", f"{HOT}=2", False),
        ("instance=a hydra.sweep.subdir=${hydra.job.num}", "seed=1", "seed=2", False),
    ],
)
def test_against_hydra(monkeypatch, shared, first, second, is_copied):
    shared = [*shared.split(), "out=sweep"]
    own = [each for each in shared if not each.startswith("hydra.")]
    with composer() as hydra:
        jobs = JobComposer(hydra.hydra.config_loader, hydra.compose(shared, RunMode.MULTIRUN))
        jobs.job([*first.split(), *own], 0)
        composed = job_of(jobs.compose([*second.split(), *own], 1))
        if is_copied:
            monkeypatch.setattr(jobs, "compose", None)
        job = jobs.job([*second.split(), *own], 1)
    assert repr(job) == repr(composed)
