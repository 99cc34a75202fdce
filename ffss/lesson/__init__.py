"""What the notebooks use to show and keep their results."""

from .context import Lesson
from .display import genes, listing, say, show, source
from .explorer import explore

__all__ = ["Lesson", "explore", "genes", "listing", "say", "show", "source"]
