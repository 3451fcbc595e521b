"""From a tour's stops to its schedule and its price."""
