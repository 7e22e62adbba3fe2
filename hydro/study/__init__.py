"""Many hulls, on one machine or a cluster."""
