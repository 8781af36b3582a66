"""The published folder: its catalogue, its releases and queries on them."""
