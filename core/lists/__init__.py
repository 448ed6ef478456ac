"""The weekly lists: who is operated on, by whom and in what order, in strict priority."""
