"""Z3's encodings: the judge of a schedule, and the questions that refute deadlines."""
