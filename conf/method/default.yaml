# @package _global_
# tdvrp's own method, so that a sweep can have both: `+method=default,bonntour`.
