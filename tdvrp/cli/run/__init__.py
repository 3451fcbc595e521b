"""One run of `tdvrp solve`, from its config to its folder."""
