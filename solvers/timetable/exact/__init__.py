"""The mixed-integer model, in Pyomo: it proves bounds, optima and impossibility."""
