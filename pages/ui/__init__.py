"""What the pages share: the router, the session's state, and widgets."""
