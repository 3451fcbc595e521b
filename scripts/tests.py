#!/usr/bin/env python3
"""Runs the tests in two processes, after setting up all they need.

Arguments go to pytest; `-n 0` keeps to one process.
"""

import os
import sys

from pinned import ROOT, run

IN_TWO = ["-n", "2", "--dist", "loadgroup", "--no-loadscope-reorder"]  # see tests/conftest.py

os.chdir(ROOT)
run(["-m", "pytest", *IN_TWO, *sys.argv[1:]], for_tests=True)
