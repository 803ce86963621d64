"""What users call and hold: fits, comparisons, their summaries and stored formats."""
