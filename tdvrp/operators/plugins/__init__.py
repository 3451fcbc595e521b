"""Users' own code in the search: how it is loaded and called, and all that it sees and can do."""
