"""What follows from a law: moments, the mgf and residual life."""
