"""Reading OpenStreetMap files, and what their tags mean for a kind of vehicle."""
