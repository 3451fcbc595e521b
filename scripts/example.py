#!/usr/bin/env python3
"""Solves examples/city.yaml, after setting up all it needs. Arguments go to `tdvrp solve`."""

import os
import sys

from pinned import ROOT, run

run(["-m", "tdvrp", "solve", os.path.relpath(ROOT / "examples" / "city.yaml"), *sys.argv[1:]])
