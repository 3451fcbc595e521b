"""What the operators between tours share (paper, section 4.3)."""
