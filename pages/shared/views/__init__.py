"""A result on the Results, Set and Compare pages."""
