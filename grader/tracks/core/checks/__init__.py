"""What is right: one file a stage."""
