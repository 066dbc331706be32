"""How rows refer to each other: names, tops and networks."""
