"""What the components of the `guided` colony have in common, and how the time is shared among them."""
