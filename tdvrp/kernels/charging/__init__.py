"""Where, and for how long, a tour with a battery charges.

The search's tours hold no charges, so no operator knows of them. A tour that may be beyond its
range is priced here: `stations` chooses where to charge, `layout` copies the tour with those stops,
`amounts` gives them their durations, and the evaluator prices the copy as it would any tour. Start
reading at `costs`. All this is called by address, so other problems do not compile it.
"""
