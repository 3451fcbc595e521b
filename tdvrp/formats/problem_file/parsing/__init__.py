"""From YAML or JSON to typed values, each of which knows where it was written."""
