"""All beside its own source that decides a kernel's machine code, found without importing Numba."""

import hashlib
import os
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np

_SETTINGS = (
    "BOUNDSCHECK", "DEBUGINFO", "DISABLE_INTEL_SVML", "ENABLE_AVX", "LOOP_VECTORIZE", "OPT",
    "SLP_VECTORIZE",
)  # fmt: skip


@cache
def toolchain() -> str:
    """Return a digest of the backend, the libraries' versions, their settings and the processor."""
    import llvmlite

    numba = find_spec("numba")
    assert numba is not None and numba.origin is not None
    files = sorted((Path(__file__).parent / "backend").glob("*.py"))
    files += [Path(__file__).with_name("loader.py")]  # it says how code is packed
    files += Path(numba.origin).with_name("_version.py"), Path(".numba_config.yaml")
    settings = [os.environ.get(f"NUMBA_{name}") for name in _SETTINGS]
    versions = sys.version_info[:2], sys.implementation.cache_tag, np.__version__
    total = hashlib.sha256(repr((versions, llvmlite.__version__, settings, _processor())).encode())
    for file in filter(Path.is_file, files):
        total.update(file.read_bytes())
    return total.hexdigest()


def _processor() -> tuple[str, str, str]:
    """Return the system, the processor and its features, as Numba chooses them."""
    import llvmlite.binding as llvm

    name = os.environ.get("NUMBA_CPU_NAME")
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else None)
    if features is None:
        try:
            features = llvm.get_host_cpu_features().flatten()
        except RuntimeError:  # LLVM cannot tell on some systems
            features = ""
    return llvm.get_process_triple(), name or llvm.get_host_cpu_name(), features
