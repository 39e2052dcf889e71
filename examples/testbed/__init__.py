"""What `scheduler.py` runs against: a simulated cell, and an ordinary scheduler to compare with."""
