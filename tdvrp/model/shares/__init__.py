"""Split items. A plan says how it cuts each of them, by the `share` of its stops.

The problem *as cut* has an ordinary item for each part, in a group of the kind `SHARES`. The
checker, the report and replanning work on that problem. Only the search cuts anew.
"""
