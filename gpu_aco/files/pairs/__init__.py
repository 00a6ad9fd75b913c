"""Values by pair of names: tariffs and matrices."""
