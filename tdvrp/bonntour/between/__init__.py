"""What matching and the minimum mean cycle share, and their two algorithms on graphs."""
