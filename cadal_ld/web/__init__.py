"""The read-only web application, one module for each group of routes."""
