"""The numba twins of the CUDA kernels, and the threads that run them. Not a public interface."""
