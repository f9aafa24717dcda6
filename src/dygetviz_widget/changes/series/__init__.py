"""A module for each thing that can change. Each gives residuals through time, and no more."""
