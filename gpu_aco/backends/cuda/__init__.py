"""The CUDA backend, and the source that it hands to NVRTC."""
