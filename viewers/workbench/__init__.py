"""The controls around the views of a call: slider, table, verdicts, export, and the frame that holds them."""
