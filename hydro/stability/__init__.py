"""A loaded ship: its righting curve, the criteria, limiting KG, tanks and damage."""
