"""The paths of the service, who may use them, and their description."""
