"""Lets `python -m ffss` stand for the `ffss` command."""

from .cli import main

raise SystemExit(main())
