"""What is expected of a network in which nobody changes."""
