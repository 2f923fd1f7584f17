"""The figures' shared style, and those that any study can have."""
