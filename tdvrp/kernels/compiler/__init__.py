"""How kernels are compiled, cached and linked, and the structs that they share with Python.

To import Numba and set it up takes longer than a small search. So this folder declares, finds and
loads kernels without it, and imports `backend` only for what is not in the cache.

These two folders alone use the internals of Numba and llvmlite. Numba's public interface cannot
pass an object as one pointer, call cached code by address or say when a cache is out of date. So
it is pinned to one minor version, and `tests/kernels/compiler` fails if an internal changes.
"""
