"""What a problem is made of: locations, items and vehicles, with each field declared once."""
