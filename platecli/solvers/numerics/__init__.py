"""The numerical tools that the theories share: splines, Cholesky factors, peaks, roots and cycle counts."""
