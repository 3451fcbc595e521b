#!/usr/bin/env python3
"""Runs the tests, after setting up all they need. Arguments go to pytest."""

import os
import sys

from pinned import ROOT, run

os.chdir(ROOT)
run(["-m", "pytest", *sys.argv[1:]], for_tests=True)
