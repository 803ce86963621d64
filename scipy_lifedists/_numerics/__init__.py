"""Log-space functions, derivatives, root-finding, quadrature and the batched optimiser."""
