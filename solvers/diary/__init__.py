"""What the planners with real dates share: their options, and following their workers."""
