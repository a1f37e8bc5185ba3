"""What is right: one file a stage. `catalog` lists the tracks."""
