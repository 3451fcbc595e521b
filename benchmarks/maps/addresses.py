"""How well typed addresses are found on a map.

    python -m benchmarks.maps.addresses MAP.osm.pbf [--count 1000] [--seed 0]

It draws the map's own addresses that name their town, and respells each at random: in another case,
without accents, abbreviated, without postcode or commas, with the number first, or with one slip in
the street. It also tries streets that the map lacks, and houses that it takes off the map.
"""

import argparse
import random
import re
import time
import unicodedata
from collections import Counter
from pathlib import Path

import numpy as np

from tdvrp.roads.addresses.finding import AddressFinder
from tdvrp.roads.addresses.gazetteer import NUMBER, build_gazetteer
from tdvrp.roads.geometry import Point, meters_between
from tdvrp.roads.osm.extract import MapFile, Tags

KEYS = ("addr:street", "addr:housenumber", "addr:city")
STEMS = "Kranich Quitten Pelikan Zinnober Lavendel Kometen Marzipan Tukan Safran Orchideen".split()
ENDS = ["strasse", "weg", "gasse", "platz", "allee"]


def real_addresses(path: Path) -> list[tuple[Tags, Point]]:
    file = MapFile(path)
    found = [(dict(node.tags), (node.lat, node.lon)) for node in file.scan("NODE", KEYS[:1])]
    for way in file.located_ways(KEYS[:1]):
        if line := [(node.lat, node.lon) for node in way.nodes if node.location.valid()]:
            found.append((dict(way.tags), tuple(np.mean(line, axis=0))))
    return [(tags, point) for tags, point in found if all(key in tags for key in KEYS)]


def respelt(tags: Tags, rng: random.Random) -> str:
    street, number, town = (tags[key] for key in KEYS)
    number = re.split("[;,]", number)[0]
    if rng.random() < 0.2 and len(street) > 5:
        k, letter = rng.randrange(1, len(street) - 1), rng.choice("aeinrst")
        slips = ["", letter, letter + street[k], street[k] * 2]
        street = street[:k] + rng.choice(slips) + street[k + 1 :]
    if rng.random() < 0.5:
        street = re.sub(r"([Ss])tra(ss|ß)e$", rng.choice([r"\1tr.", r"\1tr", r" \1tr."]), street)
    if rng.random() < 0.3:
        number = re.sub(r"(\d)([a-zA-Z])", r"\1 \2", number)
    first = f"{number} {street}" if rng.random() < 0.15 else f"{street} {number}"
    postcode = tags.get("addr:postcode", "") if rng.random() < 0.5 else ""
    text = f"{first}{rng.choice([', ', ' ', ','])}{postcode} {town}"
    if rng.random() < 0.25:
        text = text.translate(str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}))
    elif rng.random() < 0.33:
        text = "".join(
            c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c)
        )
    return rng.choice([text, text, text.lower(), text.upper()])


def score(finder: AddressFinder, cases: list[tuple[str, Point]], show: bool) -> str:
    start, matches = time.process_time(), [finder.find(text) for text, _ in cases]
    seconds, counts = time.process_time() - start, Counter(match.match for match in matches)
    errors = []
    for match, (_, point) in zip(matches, cases, strict=True):
        place = np.array([match.lat, match.lon], float)
        errors.append(float(meters_between(place, np.array(point))))
        if show and not errors[-1] <= 50:
            print(f"{errors[-1]:6.0f}", match.address, "->", match.match, match.found)
    silent = sum(e > 200 and m.match == "exact" for e, m in zip(errors, matches, strict=True))
    return (
        f"{np.mean(np.array(errors) <= 50):.1%} within 50 m, {silent} beyond 200 m without a mark; "
        f"{dict(counts)}; {seconds:.2f} s of CPU"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--show", action="store_true", help="list those that are missed")
    options = parser.parse_args()
    rng, gazetteer = random.Random(options.seed), build_gazetteer(options.map)
    drawn = rng.choices(real_addresses(options.map), k=options.count)
    finder = AddressFinder(gazetteer)
    print("respelt:", score(finder, [(respelt(tags, rng), at) for tags, at in drawn], options.show))

    names = [rng.choice(STEMS) + rng.choice(ENDS) for _ in drawn[::2]]
    names += [f"{rng.choice(STEMS)}-{tags['addr:street']}" for tags, _ in drawn[1::2]]
    invented = [
        respelt(tags | {"addr:street": name}, rng)
        for (tags, _), name in zip(drawn, names, strict=True)
    ]
    placed = [match for match in map(finder.find, invented) if match.lat is not None]
    print(f"invented: {len(placed)} placed", *placed[:5])

    gone, rows = drawn[:100], gazetteer.rows.copy()
    for _, point in gone:
        rows[meters_between(gazetteer.places, np.array(point)) < 8, NUMBER] = 0
    cases = [("{} {}, {}".format(*(tags[key] for key in KEYS)), at) for tags, at in gone]
    print("taken off the map:", score(AddressFinder(gazetteer._replace(rows=rows)), cases, False))


if __name__ == "__main__":
    main()
