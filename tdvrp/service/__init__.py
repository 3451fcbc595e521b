"""The HTTP service behind `tdvrp serve`. docs/service.md describes it.

The server's own process only speaks HTTP (`http/`) and keeps the database (`store`). All that reads
a problem or plans runs as a function of `tasks/` in a child process (`child`), which a `pool` hands
out. So a search that crashes takes nothing with it. `jobs` and `days` decide what runs when, and
store each result before the client hears of it.
"""
