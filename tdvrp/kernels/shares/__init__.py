"""The parts of split items. Called by address, so only problems that have any compile these."""
