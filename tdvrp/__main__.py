"""`python -m tdvrp` is the `tdvrp` command."""

from tdvrp.cli.main import main

raise SystemExit(main())
