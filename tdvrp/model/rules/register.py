"""The model's rules. Each has a function `validate(problem)`, and may rely on those above it."""

from tdvrp.model.rules import (
    balance,
    breaks,
    cargo,
    fleet,
    groups,
    limits,
    locks,
    pay,
    priorities,
    ride,
    skills,
    stock,
    territories,
    windows,
)

RULES = (
    fleet,
    skills,
    cargo,
    windows,
    stock,
    locks,
    limits,
    pay,
    balance,
    breaks,
    ride,
    territories,
    priorities,
    groups,
)
