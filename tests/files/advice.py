"""Following the advice in the reader's messages."""

import re
import shlex

from ffss import cli


def pasted(message):
    """The options at the end of a message, as the command would hand them to `read`."""
    options = re.search(r'( --[a-z-]+ ("[^"]*"|\S+))+$', message)[0]
    parsed = vars(cli._parser().parse_args(["solve", "file", *shlex.split(options)]))
    names = "stations", "machines", "column", "skip", "rows", "date_order", "start", "instance"
    return {name: parsed[name] for name in names if parsed[name]}
