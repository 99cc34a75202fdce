"""Ways to find a schedule: dispatching rules, GATS, annealing and CP-SAT."""
