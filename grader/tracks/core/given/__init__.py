"""Ships in jpeg/support, beside the kit."""
