"""A light walk for plans whose only rule is one capacity. It knows loads and distances alone."""
