"""Arrays and a table of kernels. Only this package knows CuPy or the compiled CPU code."""
