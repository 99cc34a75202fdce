"""The paper's searches: dispatching rules and GATS, and what every search shares."""
