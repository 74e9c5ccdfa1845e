"""The parts of the Analyse page that every kind of analysis shares."""
