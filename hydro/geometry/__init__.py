"""The hull as a closed surface: meshes, repair, lofting and parametric shapes."""
