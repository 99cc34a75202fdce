"""The parts of `ffss.anneal`. Start at `chain`, which picks a search for each of two phases.

Throughout, `t` is the shop's `Tables` and `backward` those of the reversed shop. There are m
stations and n orders. A move's `delta` is how much it adds to the cost. Each search tries
`moves` moves. If it has the argument `best`, that receives the best solution on the way.
"""
