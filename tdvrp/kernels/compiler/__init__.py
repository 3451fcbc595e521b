"""How kernels are compiled, linked and cached, and the structs that they share with Python.

This is the only folder that uses Numba's internals (`numba.core`, `numba.np`, llvmlite and the
option `_nrt`). Its public interface cannot pass an object as one pointer, call cached code by
address or say when a cache is out of date. So Numba is pinned to one minor version, and
`tests/kernels/compiler` fails if one of these internals changes.
"""
