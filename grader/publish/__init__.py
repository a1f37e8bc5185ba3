"""What goes out: the skeleton, the handout and the Gradescope bundle."""
