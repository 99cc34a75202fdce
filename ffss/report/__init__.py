"""A schedule for those who will run it: as files, and in words."""
