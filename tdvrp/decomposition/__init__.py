"""Divide a plan into parts that share no item and no vehicle, so that any results fit together.

A round `cut`s a `Tours` anew, and each part `borrow`s some spare vehicles. Workers that hold the
whole instance search a part as a mask on it (`parallel.schemes.masks`). Where the instance is too
large to hold, a part becomes a problem of its own (`large`).
"""
