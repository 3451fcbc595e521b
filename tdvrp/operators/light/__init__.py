"""Lets `strings` step on a light copy of the plan, where one capacity is the only rule."""
