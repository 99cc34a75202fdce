"""The published numbers, designed experiments and their analysis."""
