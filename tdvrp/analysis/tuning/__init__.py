"""Tuning the keys of `operators`: what to try, the trials, and the verdict on other instances."""
