"""The window. Views observe the document, never each other."""
