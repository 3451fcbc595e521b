"""CSV and Excel files as people save them, read as rows of text."""
