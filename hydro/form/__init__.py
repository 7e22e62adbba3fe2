"""What depends on shape alone: hydrostatics, Bonjean data, cross curves."""
