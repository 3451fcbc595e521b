"""The day's log: what is added to it, and what that means for each vehicle and item."""
