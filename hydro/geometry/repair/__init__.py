"""From whatever surface a file holds to a closed hull, in small steps that each say what they did."""
