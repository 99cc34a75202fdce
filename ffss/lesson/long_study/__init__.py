"""The long study: the experiments behind the verdict, made once at full size and kept.

`plan` lists them and makes them, `files` is their format, and `lookup` gives them to a notebook.
"""
