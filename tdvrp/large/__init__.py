"""Problems too large for square tables, solved as small problems part after part. See `rounds`."""
