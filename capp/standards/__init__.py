"""Units, fits, threads and general tolerances."""
