"""Each contact in its own axes, so that one path to a life serves the rig and any other model."""
