"""What the sweeps of random rigs and random models are made of."""
