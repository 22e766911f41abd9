"""Linear elasticity: elements, stiffness, supports, and stress from displacement."""
