"""Load a user's code: from its text, which is all that reaches other machines, or by its name."""

import hashlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from pkgutil import resolve_name
from types import ModuleType
from typing import Any

from tdvrp.files import cache_folder, write_text
from tdvrp.kernels.compiler.cache import cached
from tdvrp.kernels.compiler.link import link_all
from tdvrp.operators.plugins.part import blamed_on


@cache
def load(file: str, source: str, *helpers: tuple[str, str]) -> ModuleType:
    """Run the text as a module, once in each process. `helpers` are paths and texts of others.

    It gets a copy on this machine, without which tracebacks and Numba's `cache=True` would fail.
    """
    name = "tdvrp_operator_" + hashlib.sha256(ascii((source, helpers)).encode()).hexdigest()[:16]
    copy = cache_folder() / "operators" / f"{name}.py"
    if not copy.exists():
        write_text(copy, source)
    if helpers:
        _provide(copy.with_name(f"{name}-helpers"), dict(helpers))
    spec = spec_from_file_location(name, copy)
    assert spec is not None
    module = sys.modules[name] = module_from_spec(spec)
    with blamed_on(file, str(copy)), _for_these_kernels():
        exec(compile(source, copy, "exec", dont_inherit=True), vars(module))
    return module


def _provide(folder: Path, helpers: dict[str, str]) -> None:
    """Make these modules importable, in place of any older copies that this process has loaded."""
    for path, text in helpers.items():
        if not (folder / path).exists():
            write_text(folder / path, text)
    names = {Path(path).parts[0].removesuffix(".py") for path in helpers}
    for name in [name for name in sys.modules if name.partition(".")[0] in names]:
        if str(getattr(sys.modules[name], "__file__", "")).startswith(str(folder.parent)):
            del sys.modules[name]
    sys.path.insert(0, str(folder))


def find(target: str, place: str) -> Any:
    """What a dotted name such as `package.module.function` stands for."""
    with blamed_on(f"{place}: {target}", ""), _for_these_kernels():
        return resolve_name(target)


@contextmanager
def _for_these_kernels() -> Iterator[None]:
    """What Numba caches of code that is defined here holds only for the present kernels."""
    import_module("tdvrp.operators.plugins.view")  # cached code may call any of its kernels
    link_all()
    with cached():
        yield
