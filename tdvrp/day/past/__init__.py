"""What has happened until now, as a record that is never timed again."""
