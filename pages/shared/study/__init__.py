"""What was read, and the means to correct it: the rest of the Data page."""
