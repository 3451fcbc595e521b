"""Plans for people: tables, maps and the report page."""
