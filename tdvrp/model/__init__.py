"""Problems, plans, their validation and the independent checker."""
