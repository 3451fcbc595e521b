"""The independent checker. It is plain Python, and shares no code with the kernels."""
