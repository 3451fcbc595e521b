"""Fill in the fingerprints of the best known values that tdvrp ships.

Run it as `python scripts/fingerprint_best_known.py DATA [SET ...]` after adding rows to the table.
It reads each instance that is in the folder DATA, and leaves the other rows as they are.
"""

import csv
import sys
from pathlib import Path

import tdvrp
from tdvrp.analysis.best_known import DIGITS, SHIPPED
from tdvrp.model.fingerprint import fingerprint


def main(data: Path, sets: list[str]) -> None:
    with SHIPPED.open(newline="", encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        path = data / row["instance"]
        if path.exists() and (not sets or row["instance"].partition("/")[0] in sets):
            row["fingerprint"] = fingerprint(tdvrp.read(path))[:DIGITS]
    with SHIPPED.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(rows[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(rows)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
