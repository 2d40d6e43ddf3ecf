"""What the views show of a call or a run, computed from the stored table and the recomputed evidence."""
