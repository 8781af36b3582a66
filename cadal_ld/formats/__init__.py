"""Readers: each turns one source format into records and knows no other format."""
