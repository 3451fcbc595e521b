"""What has happened until now: the earlier plan, corrected by the reports and cut at `now`."""
