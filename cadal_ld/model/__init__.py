"""The record in the middle of everything, and the tables that name its parts."""
