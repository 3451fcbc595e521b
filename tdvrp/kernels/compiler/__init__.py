"""How kernels are compiled, linked and cached, and the structs that they share with Python."""
