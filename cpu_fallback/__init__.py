"""The numba twins of the CUDA kernels, and the declarations that both share. Not a public interface."""
