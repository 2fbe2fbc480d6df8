"""The discovery algorithms, with the steps and orientation rules that they share."""
