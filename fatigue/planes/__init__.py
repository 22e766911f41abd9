"""The critical plane by the shear stress maximum variance method."""
