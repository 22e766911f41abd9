"""What a run says in words beside its figures: its assumptions and its warnings."""
