"""How times and dates are spelt, and on which days they fall."""
