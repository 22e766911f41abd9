"""From stress to life: which criteria, where they are applied, and how stress is averaged."""
