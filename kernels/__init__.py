"""The CUDA C++ sources. Installed as `gpu_aco.kernels`."""
