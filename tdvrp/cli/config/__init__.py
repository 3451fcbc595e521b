"""From a command's arguments to its typed config."""
