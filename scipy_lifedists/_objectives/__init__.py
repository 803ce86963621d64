"""What is optimised: the model, its likelihood and distances, the penalty, information."""
