"""What one worker does with a job. Nothing here knows Ray."""
