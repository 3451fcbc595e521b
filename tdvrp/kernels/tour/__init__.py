"""One tour's state: its visits, their times and their loads."""
