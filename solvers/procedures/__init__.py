"""The procedure cycle: pack procedures into the least theatre time, then place the lists to level beds."""
