"""Put the object code of linked kernels into this process, through llvmlite alone.

The code of a kernel is one line that lists the foreign symbols it needs, and then an object file.
"""

import ctypes
import pickle
from collections.abc import Mapping
from functools import cache
from typing import Any

FAILURE_SYMBOL = "tdvrp.kernel_failed"

_engines: list[Any] = []  # each owns the memory of the code that it has loaded


def pack(symbols: list[str], object_file: bytes) -> bytes:
    """Return the code of a kernel, as `load` takes it."""
    return " ".join(symbols).encode() + b"\n" + object_file


def load(codes: Mapping[str, bytes]) -> dict[str, int]:
    """Load kernels by name, and return their addresses. Their callees are among them, or loaded."""
    llvm = _llvm()
    machine = llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(jit=True)
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    _engines.append(engine)
    needed: set[str] = set()
    for code in codes.values():
        symbols, _, object_file = code.partition(b"\n")
        needed.update(symbols.decode().split())
        engine.add_object_file(llvm.ObjectFileRef.from_data(object_file))
    _provide(needed - codes.keys())
    engine.finalize_object()
    addresses = {name: engine.get_function_address(name) for name in codes}
    for name, address in addresses.items():
        llvm.add_symbol(name, address)
    return addresses


def _provide(symbols: set[str]) -> None:
    """Make sure that the process has these symbols, for lack of which LLVM would abort it."""
    if not all(map(_llvm().address_of_symbol, symbols)):
        from tdvrp.kernels.compiler.backend.calls import start_runtime

        start_runtime()
        if lacking := [name for name in symbols if not _llvm().address_of_symbol(name)]:
            raise RuntimeError(f"the kernels need the unknown symbols {lacking}")


@ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int32)
def kernel_failed(pickled: int, size: int) -> None:
    """Raise what a linked kernel has raised, which ctypes hands to `sys.unraisablehook`."""
    kind, arguments, _ = pickle.loads(ctypes.string_at(pickled, size))
    raise kind(*arguments or ())


@cache
def _llvm() -> Any:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    llvm.add_symbol(FAILURE_SYMBOL, ctypes.cast(kernel_failed, ctypes.c_void_p).value)
    return llvm
