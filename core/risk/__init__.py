"""What averages hide: how likely a ward is to run out of beds."""
