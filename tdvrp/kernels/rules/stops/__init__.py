"""Rules and costs on which stops a vehicle makes."""
