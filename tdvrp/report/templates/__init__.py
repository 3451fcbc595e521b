"""The pages without scripts, and the GPX file, as Jinja templates that escape all users' text."""

import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from tdvrp.files import write_text

if TYPE_CHECKING:
    from jinja2 import Environment

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def write_template(template: str, path: Path, **values: object) -> None:
    """Fill the template of this name, and write it to `path`."""
    text = _environment().get_template(template).render(values)
    write_text(path, _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text))


@cache
def _environment() -> "Environment":
    from jinja2 import Environment, FileSystemLoader, StrictUndefined

    return Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
