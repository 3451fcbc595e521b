#!/bin/sh
# Writes constraints.txt afresh from pyproject.toml. It needs uv; arguments go to `uv pip compile`.
set -eu
cd "$(dirname "$0")/.."
uv pip compile pyproject.toml --universal --python-version 3.11 --all-extras --group dev --quiet \
  --no-annotate --custom-compile-command scripts/pin.sh --output-file constraints.txt "$@"
