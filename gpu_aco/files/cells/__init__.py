"""From a file's bytes to a table whose columns go by our names."""
