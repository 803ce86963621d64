"""Laws of several parts: mixtures and competing risks."""
