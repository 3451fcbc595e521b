"""One candidate's search: construction, the walk, acceptance and stopping."""
