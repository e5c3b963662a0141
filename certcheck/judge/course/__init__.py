"""A course or a contest: the handout, who sent what, the marks and the feedback."""
