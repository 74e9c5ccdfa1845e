"""The widgets of the Set page."""
