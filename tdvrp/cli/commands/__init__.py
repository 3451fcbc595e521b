"""The subcommands of `tdvrp`, one in each file."""
