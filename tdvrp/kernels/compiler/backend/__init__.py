"""The side of the compiler that imports Numba. An edit here makes every kernel compile again."""
