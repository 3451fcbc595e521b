"""Rules and costs that are read off a tour's timetable."""
