"""Any input ends in a problem or a refusal."""

import io
import random
import re
import shutil
import zipfile
from collections import Counter
from pathlib import Path

import pytest
import yaml

import tdvrp
from tdvrp.errors import InputError
from tdvrp.formats.detect import read_problem
from tdvrp.formats.problem_file import keys, read_problem_file
from tests.support.fuzzing import ROUNDS

ROOT = Path(__file__).parents[3]
RECORDS = (keys.PROBLEM, keys.VEHICLE, keys.ITEM, keys.LOCATION, keys.BREAK, keys.TABLE, keys.LINK)
NAMES = [name for record in RECORDS for name in record.keys] + [*keys.DRIVING, *keys.ROADS]
VALUES = [
    *"0 -1 1e15 1e999 1e-320 nan null ~ [] {} [[]] [null] {a:} | . .. é 1,5 1.200 999:00".split(),
    *"anywhere unlimited D A 25:30 23:00-01:00 2030-05-17T09:00Z XFD999999 *a &a << \0".split(),
    *["", '"', "\n", ";", "\t", "9" * 400, "{lat: 1, lon: 2}", "{09:00: {D: {A: 1}}}", "{'': 1}"],
    *["2030-05-17T09:00/2030-05-19T09:00", "31/02/30 9:00", "-9:00", "9:00-", "{files: a}", "||"],
    *["Europe/Berlin", "2030-03-31T02:30", "1900-01-01T00:00+23:59", "9000-12-31T24:00-12:00"],
]


def mutated(text, chance):
    words = re.split(r"(:\s|[,\s{}\[\]<>\"]+)", text)
    for _ in range(chance.randint(1, 2)):
        at, kind = chance.randrange(0, len(words), 2), chance.randrange(20)
        if kind == 0:
            del words[at + 1 :]
        elif kind < 8 and words[at] in NAMES:
            words[at] = f"{chance.choice(NAMES)}: {chance.choice(VALUES)}, {words[at]}"
        else:
            words[at] = chance.choice(chance.choice([VALUES, VALUES, NAMES, words[::2]]))
    return "".join(words)


def mutated_workbook(data, chance):
    source, buffer = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    victim = chance.choice([name for name in source.namelist() if re.search("work|Str", name)])
    with zipfile.ZipFile(buffer, "w") as target:
        for name in source.namelist():
            text = source.read(name).decode()
            target.writestr(name, mutated(text, chance) if name == victim else text)
    return buffer.getvalue()


@pytest.mark.filterwarnings("error", "ignore::tdvrp.errors.InputWarning")
@pytest.mark.parametrize(
    "folder",
    [
        "tests/samples/problem_file",
        "tests/cases",
        "examples/courier",
        "examples/electric",
        "examples/spreadsheet",
        "examples/week",
    ],
)
def test_damaged_files_are_read_or_refused(tmp_path, folder):
    files = sorted(shutil.copytree(ROOT / folder, tmp_path / "copy").iterdir())
    outcomes = Counter()
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        file = chance.choice(files)
        data = file.read_bytes()
        if file.suffix == ".xlsx":
            file.write_bytes(mutated_workbook(data, chance))
        else:
            text = re.sub("(?m)^#.*\n", "", data.decode(errors="surrogateescape"))
            file.write_bytes(mutated(text, chance).encode(errors="surrogateescape"))
        try:
            own = file.with_suffix(".yaml")
            read_problem_file(own if own.exists() else file.with_name("problem.yaml"))
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
        file.write_bytes(data)
    assert outcomes.keys() == {"read", "refused"}


@pytest.mark.filterwarnings("error", "ignore::tdvrp.errors.InputWarning")
def test_damaged_content_is_read_or_refused():
    texts = [path.read_text() for path in sorted((ROOT / "tests/cases").glob("*.yaml"))]
    outcomes = Counter()
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        text = re.sub("(?m)^#.*\n", "", chance.choice(texts))
        try:
            content = {**yaml.load(mutated(text, chance), yaml.CSafeLoader)}
        except (yaml.YAMLError, ValueError, TypeError):
            continue
        try:
            read_problem({"timezone": "Europe/Berlin"} | content)
            outcomes["read"] += 1
        except InputError:
            outcomes["refused"] += 1
    assert outcomes.keys() == {"read", "refused"}


EVENTS = """
now: 11:00
assume: planned
freeze: 1
events:
  - {time: 09:10, done: A102}
  - {time: 09:30, failed: A101}
  - {time: 10:00, cancelled: A105}
  - {time: 10:20, vehicle: VAN-1, delay: 20min}
  - {time: 10:40, vehicle: VAN-2, at: {lat: 47.63, lon: 3.29}, broken: true}
  - {time: 10:50, vehicle: VAN-3, at: depot, free_at: 11:30}
"""


@pytest.mark.filterwarnings("error", "ignore::tdvrp.errors.InputWarning")
def test_damaged_events_give_a_valid_plan_or_are_refused(tmp_path):
    file = shutil.copytree(ROOT / "examples/dispatch", tmp_path / "copy") / "morning.yaml"
    morning, plan = file.read_text(), tdvrp.solve(tdvrp.read(file), iterations=20, workers=1).plan
    outcomes = Counter()
    for seed in range(ROUNDS):
        status = mutated(EVENTS, random.Random(seed)).replace("\n", "\n  ")
        file.write_text(f"{morning}status:{status}")
        try:
            day = tdvrp.lock(tdvrp.read(file), plan)
            later = tdvrp.solve(day, initial=plan, iterations=0, workers=1).plan
        except InputError:
            outcomes["refused"] += 1
        else:
            assert not tdvrp.check(day, later).violations, status
            outcomes["read"] += 1
    assert outcomes.keys() == {"read", "refused"}
