"""The review desk: a local web page on which a TA decides. It runs no student code."""
