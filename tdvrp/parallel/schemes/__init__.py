"""The ways in which workers cooperate: which jobs a round has, and what becomes of the outcomes."""
