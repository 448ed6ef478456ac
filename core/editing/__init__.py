"""Changes to a hospital that keep it whole: names follow through, and nothing is left dangling."""
