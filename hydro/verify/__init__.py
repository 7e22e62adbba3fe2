"""A booklet's tables, checked against a hull or against themselves."""
