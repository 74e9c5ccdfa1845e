"""Libraries of sets: bundled, downloaded, or in a user's file."""
