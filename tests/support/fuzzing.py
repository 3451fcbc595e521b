"""Damage files at random. `TDVRP_FUZZ=20000 pytest -k damage` tries many more."""

import os
import random
import re
import warnings

from tdvrp.errors import InputError, InputWarning

ROUNDS = int(os.environ.get("TDVRP_FUZZ", 150))
WORDS = [b"", b"-1", b"0", b"NaN", b"1e999", b"1e-320", b"9" * 30, b"0.5", b"null", b"true"]
WORDS += [b"[]", b"{}", b'"x"', b"[[1]]", b'"\\u0000"', b"\n", b"\xff", b"EOF", b"12000", b"1e308"]


def damaged(content, rng):
    """The content cut short, or with a word or a line changed."""
    pattern = rng.choice([rb"[\w.]+", rb"[\w.]+", rb'"\w*"|\[[^][]*\]|\{[^{}]*\}|\S', rb".*\n"])
    first, last = rng.choice([found.span() for found in re.finditer(pattern, content)])
    if rng.random() < 0.2:
        return content[: rng.randrange(len(content))]
    other = rng.choice(re.findall(pattern, content))
    return content[:first] + rng.choice([*WORDS, other, content[first:last] * 2]) + content[last:]


def refused_share(content, path, read, rounds=ROUNDS):
    """Of damaged copies at `path`. `read` may only return, or refuse with a file's name."""
    rng, refused = random.Random(path.name), 0
    for _ in range(rounds):
        path.write_bytes(damaged(content, rng))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                warnings.simplefilter("ignore", InputWarning)
                read()
        except InputError as error:
            assert str(path.parent) in str(error)
            refused += 1
    return refused / rounds
