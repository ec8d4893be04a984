"""Running a MIP solver for C&CG: against the clock, and without trusting it too far."""
