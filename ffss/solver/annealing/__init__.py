"""The compiled inner loops of `ffss.anneal`."""
