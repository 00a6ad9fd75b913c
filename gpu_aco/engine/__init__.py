"""From a problem to integer arrays and a successor graph on the device."""
