"""Running the notebooks through papermill, and publishing what they make."""


class NotebookError(Exception):
    """A notebook failed; the message names it and the cause."""
