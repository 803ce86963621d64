"""What a pickle holds: calls of the public `restore`, with plain values."""
