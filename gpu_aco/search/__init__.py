"""The searches of the `guided` colony. `ruin_recreate` and `set_partitioning` are its components."""
