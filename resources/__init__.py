"""What ships with the program: the example hospital and the icons."""
