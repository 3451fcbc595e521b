"""Refusing problems that the engine could not trust."""
