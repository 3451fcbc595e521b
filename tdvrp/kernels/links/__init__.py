"""Links between tours. Called by address, so only problems with links compile these.

Between two steps each linked stop has a pin: a window of one moment. So every tour is priced on its
own, and no operator can break a link. A step that reinserts items first loosens the pins nearby
(`loosening`). Each insertion then passes its delays on to other tours (`insertion`, `spreading`),
and in the end the stops are pinned again (`tightening`).
"""
