"""What the operators within a tour share (paper, section 4.3)."""
