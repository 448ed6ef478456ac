"""The compiled parts: whether a list fits, finding valuable lists, and levelling."""
