"""The scheduler's door: stops as its kernels take them, and one route's timeline."""
