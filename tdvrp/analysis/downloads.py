"""Downloads public sets of instances, with Pooch. Each file must have its known checksum."""

import csv
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple
from zipfile import ZipFile

from tdvrp.errors import InputError
from tdvrp.files import replacing

CHECKSUMS = Path(__file__).parent / "data" / "checksums.csv"
_TIMEOUT_SECONDS = 60


class PublicSet(NamedTuple):
    """What a set is and whose, and the address of the folder that holds its files."""

    description: str
    address: str


_GITHUB = "https://raw.githubusercontent.com"
SETS = {
    "dabia": PublicSet(
        "Dabia et al.: time-dependent, 25 to 100 customers; by Lera-Romero et al., MIT licence",
        f"{_GITHUB}/gleraromero/networks2020/cabc56a/instances/dabia_et_al_2013/",
    ),
    "solomon": PublicSet(
        "Solomon: time windows, 100 customers; from SINTEF",
        "https://www.sintef.no/globalassets/project/top/vrptw/solomon/",
    ),
    "x": PublicSet(
        "Uchoa et al.: capacities, 100 to 1,000 customers; from PyVRP's copy of CVRPLIB",
        f"{_GITHUB}/PyVRP/Instances/1445e12/CVRP/",
    ),
    "belgium": PublicSet(
        "Arnold et al.: capacities, 3,000 to 30,000 customers; from PyVRP's copy of CVRPLIB",
        f"{_GITHUB}/PyVRP/Instances/1445e12/CVRP/XXL/",
    ),
}


def checksums_of(name: str) -> dict[str, str]:
    """Return the SHA-256 of each file of a set."""
    with CHECKSUMS.open(newline="", encoding="utf-8") as file:
        return {row["file"]: row["sha256"] for row in csv.DictReader(file) if row["set"] == name}


def download(
    address: str, checksums: dict[str, str], folder: Path, tell: Callable[[str], None]
) -> list[Path]:
    """Fetch the files that `folder` lacks, unpack archives, and return the instances' paths."""
    import pooch

    pooch.get_logger().setLevel("WARNING")
    paths: list[Path] = []
    for number, (name, checksum) in enumerate(checksums.items(), 1):
        path, url = folder / name, f"{address.rstrip('/')}/{name}"
        if not path.exists():
            tell(f"[{number}/{len(checksums)}] {url}")
            downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
            try:
                pooch.retrieve(url, checksum, name, folder, downloader=downloader)
            except OSError as error:  # the errors of Requests are of this kind too
                raise InputError(f"{url}: cannot download it to {folder}: {error}") from None
            except ValueError:
                raise InputError(f"{url}: the file has another checksum, and is not kept") from None
        elif pooch.file_hash(str(path)) != checksum:
            raise InputError(f"{path}: this is not the published file; move it, or give out=DIR")
        paths += _unpacked(path) if path.suffix == ".zip" else [path]
    return paths


def _unpacked(archive: Path) -> Iterable[Path]:
    """Put an archive's files beside it, without their folders. Files that are there stay."""
    with ZipFile(archive) as zipped:
        for member in zipped.infolist():
            if not member.is_dir():
                path = archive.with_name(Path(member.filename).name)
                if not path.exists():
                    with replacing(path) as scratch:
                        scratch.write_bytes(zipped.read(member))
                yield path
