"""How a question is answered, fast and safely."""
