"""How it is optimised: coordinates, starts, local searches, diagnosis and messages."""
