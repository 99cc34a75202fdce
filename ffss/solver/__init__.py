"""The solver for your own shop: annealing, CP-SAT, and the choice between them."""
