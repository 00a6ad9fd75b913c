"""A day as whole numbers on the device, its successor graph, and the solutions that searches work on."""
